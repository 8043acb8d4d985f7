// django-split-settings, whose `include` executes files in the namespace of the settings.
import { callsOf } from "../../facts/call-sites.js";
import { stringOf } from "../../facts/expressions.js";
import { expressionsIn, statementsIn } from "../../facts/statements.js";
import { repr } from "../../launch/repr.js";
import type { ParsedModule } from "../../syntax/module.js";
import type { Written } from "../adapter.js";
import { fnmatch } from "../support/glob.js";
import type { Importer } from "../support/importer.js";
import { placeOf } from "../support/setting.js";
import { moduleCode } from "../support/steps.js";

export interface Piece {
  readonly file: string;
  readonly because: Written;
}

export function includesPieces(module: ParsedModule): boolean {
  return callsOf(module, "split_settings.tools.include").length > 0;
}

/** The names are often gathered in a list first, so every name of a Python file in the module counts. */
export function piecesOf({ environment: { tree } }: Importer, module: ParsedModule): Piece[] {
  if (!includesPieces(module)) return [];
  const { paths } = tree;
  const required = callsOf(module, "split_settings.tools.include").flatMap(({ node }) => node.args);
  const constants = statementsIn(module, ".py").flatMap((fact) => expressionsIn(fact, "Constant"));
  return constants.flatMap(({ node, isConditional }) => {
    const text = stringOf(node);
    if (!text?.endsWith(".py")) return [];
    const pattern = paths.resolve(paths.dirname(module.source.path), text);
    const folder = paths.dirname(pattern);
    const names = [...(tree.list(folder)?.keys() ?? [])].filter((name) => fnmatch(name, paths.basename(pattern)));
    const found = names.sort().map((name) => paths.join(folder, name));
    const files = found.length === 0 && required.includes(node) ? [pattern] : found;
    const because = { text, at: placeOf(module, node), isCertain: !isConditional };
    return files.filter((file) => file !== module.source.path).map((file) => ({ file, because }));
  });
}

export function pieceCode(settings: string, file: string): string {
  return `exec(compile(open(${repr(file)}, encoding="utf-8").read(), ${repr(file)}, "exec"), vars(${moduleCode(settings)}))`;
}
