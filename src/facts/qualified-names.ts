// What an expression stands for, by the imports of its file.
import { absoluteName, topOf } from "../importlib/resolve.js";
import { groupBy } from "../support/collections.js";
import type { Expression } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { nameBoundByAlias, type SyntaxNode } from "../syntax/walk.js";
import { lastName, stringOf } from "./expressions.js";
import { importsIn, modulesOf } from "./imports.js";

/** Scopes are not told apart, so a name may stand for several things. */
export class QualifiedNames {
  /** Each name that an import binds, with the absolute name of what it binds. A star binds `*`. */
  readonly imported: readonly { readonly name: string; readonly target: string }[];
  private readonly byName: ReadonlyMap<string, readonly { readonly target: string }[]>;

  constructor(
    module: ParsedModule,
    private readonly packageName: string,
  ) {
    this.imported = importsIn(module).flatMap(({ statement }) =>
      statement.names.map((alias) => {
        const name = nameBoundByAlias(alias);
        if (statement.kind === "Import") return { name, target: alias.asName ? alias.name : topOf(alias.name) };
        return { name, target: `${modulesOf(statement, packageName)?.[0] ?? ""}.${alias.name}` };
      }),
    );
    this.byName = groupBy(this.imported, ({ name }) => name);
  }

  /** "numpy.linalg" for `np.linalg`, and for `import_module("numpy").linalg`. Empty for what no import gave. */
  of(node: SyntaxNode): string[] {
    if (node.kind === "Name") return this.byName.get(node.id)?.map(({ target }) => target) ?? [];
    if (node.kind === "Attribute") return this.of(node.value).map((owner) => `${owner}.${node.name}`);
    const written = stringOf(moduleNameGivenTo(node));
    return written === undefined ? [] : [absoluteNameIn(written, this.packageName) ?? []].flat();
  }
}

/** For a name with leading dots, as `import_module` takes it. Undefined where there are more dots than packages. */
export function absoluteNameIn(written: string, packageName: string): string | undefined {
  const rest = written.replace(/^\.+/, "");
  return absoluteName(rest, written.length - rest.length, packageName);
}

/** The `name` of `import_module(name)`, `__import__(name)`, `sys.modules[name]` and `sys.modules.get(name)`. */
export function moduleNameGivenTo(node: SyntaxNode): Expression | undefined {
  if (node.kind === "Subscript") return lastName(node.value) === "modules" ? node.index : undefined;
  if (node.kind !== "Call") return undefined;
  const { callee, args } = node;
  const isLookup = callee.kind === "Attribute" && callee.name === "get" && lastName(callee.value) === "modules";
  return isLookup || ["import_module", "__import__"].includes(lastName(callee) ?? "") ? args[0] : undefined;
}
