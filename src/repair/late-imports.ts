// Imports that the launch cannot serve, and that may never execute. They change nothing until one is about to fail.
import { catchesImportError, guardAround, levelOf } from "../facts/imports.js";
import { collectIn } from "../facts/search.js";
import { parentName, topOf } from "../importlib/resolve.js";
import { moduleNameOf, type Neighbourhood, packageRootOf } from "../project/package-roots.js";
import type { Simulation } from "../simulate/result.js";
import type { ParsedModule } from "../syntax/module.js";
import type { SyntaxNode } from "../syntax/walk.js";
import { isProvidedFor } from "./guards.js";
import type { LateImport, Lines } from "./plan.js";
import { surveyAfter, type UnservedImport } from "./survey.js";

export function lateImportsOf(simulation: Simulation, neighbourhood: Neighbourhood): LateImport[] {
  const { launch, outcome, hasUnreadCode } = simulation;
  const { tree } = launch.environment;
  const { file } = neighbourhood;
  const isArchive = file !== undefined && tree.archiveOf(file) !== undefined;
  if (!hasUnreadCode || outcome.status === "fails" || launch.options.safePath || isArchive) return [];
  const { unserved, modules } = surveyAfter(simulation);

  const remedyFor = ({ module, fact, targets }: UnservedImport) => {
    const [folder] = neighbourhood.offering(targets);
    if (targets[0] !== undefined) return folder === undefined ? undefined : { folder, name: topOf(targets[0]) };
    const root = file && module === modules[0] ? packageRootOf(tree, file) : undefined;
    const name = file && root && moduleNameOf(tree, root, file);
    const isInReach = root && name && levelOf(fact.statement) < name.split(".").length;
    return isInReach ? { folder: root, package: parentName(name) } : undefined;
  };
  const late = unserved.flatMap((each) => {
    const { source } = each.module;
    const remedy = isProvidedFor(each.module, each.fact) ? undefined : remedyFor(each);
    return remedy ? { file: source.path, line: source.positionOf(each.fact.statement.start).line, ...remedy } : [];
  });
  const unlessBelow = late.length > 0 ? modules.flatMap(blocksThatCatchImports) : [];
  return late.map((each) => ({ ...each, unlessBelow }));
}

function blocksThatCatchImports(module: ParsedModule): Lines[] {
  const { source } = module;
  const linesOf = (node: SyntaxNode): Lines | undefined => {
    if ((node.kind !== "Try" && node.kind !== "With") || !catchesImportError(guardAround(node, node.body)))
      return undefined;
    const end = node.body.at(-1)?.end ?? node.end;
    return { file: source.path, first: source.positionOf(node.start).line, last: source.positionOf(end - 1).line };
  };
  return ["except", "with"].flatMap((word) => collectIn(module, word, linesOf));
}
