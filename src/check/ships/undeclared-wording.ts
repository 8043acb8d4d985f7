// What an `undeclared-dependency` says: why the import works today, and the line to add.
import type { Distributions } from "../../environment/distributions.js";
import type { Environment } from "../../environment/environment.js";
import type { Dependency, DependencyFile } from "../../project/dependencies/dependency-file.js";
import { locate } from "../../rules/compose.js";
import { type CheckFinding, plainFinding } from "../report.js";
import { routesFrom } from "./resolution.js";
import type { UndeclaredImport } from "./undeclared.js";
import { onVersions } from "./versions/selection.js";
import { otherImporters, shownFrom } from "./wording.js";

export interface Setting {
  readonly environment: Environment;
  readonly installed: Distributions;
  readonly cwd: string;
}

/** The finding stands at the first of these imports of one distribution. */
export function undeclaredFinding(
  setting: Setting,
  imports: readonly [UndeclaredImport, ...UndeclaredImport[]],
): CheckFinding {
  const first = withoutPins(setting, imports[0]);
  const { place, module, declarations, isOptIn, isDeferred } = first;
  const minors = [...new Set(imports.flatMap((it) => it.minors))];
  const list = declarations.runtimeList;
  const finding = plainFinding({
    rule: "undeclared-dependency",
    // A function that needs what its own author has not installed serves those who bring it.
    severity: isOptIn || (isDeferred && isStranger(first)) ? "note" : "warning",
    ...locate(place),
    message: messageOf(first),
    cause: causeOf(setting, first),
    notes: [
      ...(isOptIn ? ["nothing else in the package imports this module, so only those who ask for it need it"] : []),
      ...(isDeferred ? ["it is imported only inside functions"] : []),
      ...otherImporters(imports),
    ],
    remedy:
      isStranger(first) || !list ? `declare the distribution that provides ${module}` : remedyOf(setting, first, list),
    package: module,
  });
  return minors.includes(setting.environment.interpreter.minor) ? finding : onVersions(finding, minors);
}

/** A requirements file beside the real declaration often pins all that this brings in, and declares nothing itself. */
function withoutPins(setting: Setting, use: UndeclaredImport): UndeclaredImport {
  const isPin = ({ scope, declaredIn }: Dependency) =>
    scope.kind === "development" && declaredIn.format === "requirements";
  if (!use.declaredAs.some(isPin)) return use;
  const forRunTime = use.declarations.dependencies.filter(({ scope }) => scope.kind === "runtime");
  return routeTo(setting, use, forRunTime) ? { ...use, declaredAs: use.declaredAs.filter((it) => !isPin(it)) } : use;
}

function routeTo({ installed, environment }: Setting, { provider }: UndeclaredImport, from: readonly Dependency[]) {
  return provider.distribution && routesFrom(installed, from, environment.interpreter).get(provider.distribution);
}

/** Neither installed nor declared in any way. */
function isStranger({ provider, declaredAs }: UndeclaredImport): boolean {
  return !provider.isFound && !provider.distribution && declaredAs.length === 0;
}

function messageOf({ module, provider, declaredAs: [declared] }: UndeclaredImport): string {
  const subject =
    provider.name.toLowerCase() === module.toLowerCase() ? `'${module}'` : `'${module}' (${provider.name})`;
  if (!declared) return `${subject} is imported, but is not a declared dependency`;
  const { scope } = declared;
  if (scope.kind === "extra")
    return `${subject} is imported with no guard, but is declared only in the extra '${scope.name}'`;
  const limit = scope.kind === "development" ? "for development" : "for other versions of Python or other platforms";
  return `${subject} is imported, but is declared only ${limit}`;
}

function causeOf(setting: Setting, use: UndeclaredImport): string {
  const {
    provider,
    declarations,
    declaredAs: [declared],
  } = use;
  const { distribution, isFound, name } = provider;
  if (declared) return `${shownFile(setting, declared.declaredIn)} has ${declared.name} ${whereOf(declared)}`;
  if (!isFound) return `nothing that is declared brings ${name} in`;
  if (!distribution) return `it is found only because ${name} is another package of this workspace`;
  const forRunTime = declarations.dependencies.filter(({ scope }) => scope.kind === "runtime");
  const route = routeTo(setting, use, forRunTime) ?? routeTo(setting, use, declarations.dependencies);
  if (!route) return `${name} is installed here, but nothing that is declared brings it in`;
  const { root, chain } = route;
  const through = chain.length > 2 ? ` (${chain.map((it) => it.name).join(" -> ")})` : "";
  const limit = root.scope.kind === "runtime" ? "" : `, and ${root.name} is declared ${whereOf(root)}`;
  return `it is installed only because ${root.name} brings it in${through}${limit}`;
}

function whereOf({ scope, declaredIn }: Dependency): string {
  if (scope.kind === "runtime") return "behind a marker that does not hold";
  if (scope.kind === "extra") return `in the extra '${scope.name}'`;
  if (scope.group !== undefined) return `in the group '${scope.group}'`;
  return declaredIn.format === "requirements" ? "apart from what is needed at run time" : "for development";
}

function remedyOf(
  setting: Setting,
  { provider, declaredAs: [declared] }: UndeclaredImport,
  list: DependencyFile,
): string {
  const file = shownFile(setting, list);
  if (declared?.scope.kind === "runtime") return `widen the marker of ${declared.name}, or guard the import`;
  const name = provider.distribution?.name ?? declared?.name ?? provider.name;
  // A local part, as in `2.4.0+cpu`, may not follow `>=`.
  const version = provider.distribution?.version.replace(/\+.*/, "");
  const range = version ? `>=${version}` : "";
  const additions: Record<DependencyFile["format"], string> = {
    pyproject: `"${name}${range}" to dependencies in ${file}`,
    poetry: `${name} = "${range || "*"}" to [tool.poetry.dependencies] in ${file}`,
    "setup.cfg": `${name}${range} to install_requires in ${file}`,
    "setup.py": `"${name}${range}" to install_requires in ${file}`,
    requirements: `${name}${range} to ${file}`,
    pipfile: `${name} = "${range || "*"}" to [packages] in ${file}`,
    script: `"${name}${range}" to dependencies in the script's header`,
    wheel: `"${name}${range}" to the project's dependencies, and build the wheel again`,
  };
  return `${declared?.scope.kind === "extra" ? "guard the import, or add" : "add"} ${additions[list.format]}`;
}

function shownFile({ environment: { tree }, cwd }: Setting, { file, format }: DependencyFile): string {
  return format === "wheel" ? "the wheel's metadata" : shownFrom(tree, cwd, file);
}
