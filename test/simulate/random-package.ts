// Random packages of the kind whose fate hangs on import order.
import type { Files } from "../support/project.js";
import { seededRandom } from "../support/random.js";

export const indent = (lines: string[]) => lines.map((line) => `    ${line}`);
const parentOf = (module: string) => module.slice(0, module.lastIndexOf("."));
const leafOf = (module: string) => module.slice(module.lastIndexOf(".") + 1);

export function randomPackage(seed: number, hasLazyImports = false): { files: Files; modules: string[] } {
  const random = seededRandom(seed);
  const below = (bound: number) => Math.floor(random() * bound);
  const pick = <T>(choices: readonly T[]) => choices[below(choices.length)] as T;
  const packages = random() < 0.5 ? ["pkg"] : ["pkg", "pkg.sub"];
  const leaves = Array.from({ length: 2 + below(4) }, (_, index) => `${pick(packages)}.m${index}`);
  const modules = [...packages, ...leaves];
  // Each module defines a value, a function and a class under names of its own.
  const nameIn = (module: string, kind = pick(["v", "f", "C"])) => `${kind}_${leafOf(module)}`;

  function spelling(from: string, target: string): string {
    const home = packages.includes(from) ? from : parentOf(from);
    if (random() < 0.5) return target;
    if (target === home) return ".";
    return target.startsWith(`${home}.`) ? target.slice(home.length) : `..${target.slice("pkg.".length)}`;
  }

  function use(from: string, isTopLevel: boolean): string[] {
    const target = pick(modules.filter((module) => module !== from || random() < 0.1));
    const source = spelling(from, target);
    const name = nameIn(target);
    const forms: (() => string[])[] = [
      () => [`import ${target}`],
      () => [`import ${target}`],
      () => [`from ${source} import ${name}`],
      () => [`from ${source} import ${name} as alias_${below(3)}`],
      () => [`import ${target}`, `got = ${target}.${name}`],
      () => [`import ${target} as mod`, `got = getattr(mod, "${name}", None)`],
      () => [`import ${target} as mod`, `if hasattr(mod, "${name}"):`, ...indent(use(from, false))],
      () => [`from ${source} import ${nameIn(target, "f")}`, `${nameIn(target, "f")}()`],
      () => [`from ${source} import ${nameIn(target, "C")}`, `${nameIn(target, "C")}().work()`],
      () => [`import ${target} as mod`, `class Derived(mod.${nameIn(target, "C")}):`, "    pass"],
      () => ["import importlib", `importlib.import_module("${target}")`],
      () => ["import sys", `if "${target}" ${pick(["in", "not in"])} sys.modules:`, ...indent(use(from, false))],
      // A name that the package may have re-exported.
      () => (random() < 0.3 ? [`from pkg import ${name}`] : [`import ${target}`]),
      () => (target === "pkg" ? ["import pkg"] : [`from ${spelling(from, parentOf(target))} import ${leafOf(target)}`]),
      () => (isTopLevel ? [`from ${source} import *`, ...(random() < 0.4 ? [`got = ${name}`] : [])] : ["pass"]),
    ];
    return pick(forms)();
  }

  /** Python 3.15's keyword is allowed only at the top of a module, and not with a star. */
  const lazily = (lines: string[]) =>
    lines.map((line) =>
      hasLazyImports && /^(import|from) pkg[^*]*$|^from \.[^*]*$/.test(line) && random() < 0.5 ? `lazy ${line}` : line,
    );

  function statement(from: string): string[] {
    const caught = pick(["ImportError", "AttributeError", "(ImportError, AttributeError)", "Exception"]);
    const forms: (() => string[])[] = [
      () => use(from, true),
      () => use(from, true),
      () => use(from, true),
      () => [
        "try:",
        ...indent(use(from, true)),
        `except ${caught}:`,
        ...indent(random() < 0.6 ? ["pass"] : use(from, true)),
      ],
      () => [
        "try:",
        ...indent(use(from, true)),
        "except ImportError:",
        "    pass",
        "else:",
        ...indent(use(from, true)),
      ],
      () => ["try:", ...indent(use(from, true)), "finally:", ...indent(use(from, true))],
      () => ["class Holder:", ...indent(use(from, false))],
      () => ["from typing import TYPE_CHECKING", "if TYPE_CHECKING:", ...indent(use(from, true))],
      () => ["for _ in range(2):", ...indent(use(from, true))],
    ];
    return lazily(pick(forms)());
  }

  /** Bodies call nothing of another module's, so that no recursion is endless. */
  function body(from: string): string[] {
    const lines = random() < 0.5 ? use(from, false) : [];
    return lines.some((line) => line.endsWith("()")) ? ["pass"] : [...lines, "return None"];
  }

  function sourceOf(module: string): string {
    const names = ["v", "f", "C"].map((kind) => nameIn(module, kind));
    const parts = [
      [`${names[0]} = ${below(10)}`],
      [`def ${names[1]}():`, ...indent(body(module))],
      [`class ${names[2]}:`, "    def work(self):", ...indent(indent(body(module)))],
      ...(random() < 0.2 ? [[`__all__ = ${JSON.stringify(names.filter(() => random() < 0.7))}`]] : []),
    ];
    for (let count = below(packages.includes(module) ? 3 : 4); count > 0; count--) {
      parts.splice(random() < 0.5 ? parts.length : below(parts.length + 1), 0, statement(module));
    }
    return `${parts.flat().join("\n")}\n`;
  }

  const fileOf = (module: string) => `${module.replaceAll(".", "/")}${packages.includes(module) ? "/__init__" : ""}.py`;
  return { files: Object.fromEntries(modules.map((module) => [fileOf(module), sourceOf(module)])), modules };
}
