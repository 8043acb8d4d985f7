// Random projects with a cycle, whose imported names are used in every way that might tell where an import stands.
import type { Files } from "../support/project.js";
import { seededRandom } from "../support/random.js";

/** `name` is what the module imports, and `value` an expression for the class that it leads to. */
type Use = (name: string, value: string) => string;

const probe = (body: string) => `def probe():\n    return ${body}\n`;
const helper = (value: string) => `def helper():\n    return ${value}.n\n`;
const attributeOf = (name: string, value: string) => value.slice(name.length);

const USES: readonly Use[] = [
  (_, value) => probe(`${value}.n`),
  (_, value) => probe(`${value}.n`),
  (_, value) => probe(`[${value}.n for _ in "ab"]`),
  (_, value) => `def probe():\n    def inner(x=${value}):\n        return x.n\n    return inner()\n`,
  (_, value) => `def typed(x: ${value}) -> None: pass\n${probe("typed(0)")}`,
  (_, value) => `${helper(value)}EARLY = helper()\n${probe("EARLY")}`,
  (_, value) => `class Heir(${value}): pass\n${probe("Heir.n")}`,
  (name, value) =>
    `${helper(value)}${probe(`globals()["${name[0]}" + "${name.slice(1)}"]${attributeOf(name, value)}.n`)}`,
  (_, value) => `${helper(value)}${probe(`eval("${value}".strip()).n`)}`,
  (name, value) => `import sys\n${helper(value)}${probe(`hasattr(sys.modules[__name__], "${name}".strip())`)}`,
  (name, value) => `def probe():\n    class Meta:\n        ${name} = ${name}\n    return Meta.${value}.n\n`,
  (_, value) => `def probe():\n    y = ${value}.n\n    return sorted(locals())\n`,
  (_, value) => `class Closer:\n    def __del__(self):\n        print("closed", ${value}.n)\nclosing = Closer()\n`,
  (_, value) => `import typing\ndef typed(x: ${value}): pass\n${probe('typing.get_type_hints(typed)["x"].n')}`,
  (_, value) => `class Row:\n    x: ${value}\n${probe('Row.__annotations__["x"].n')}`,
  (name, value) => `${helper(value)}NAMES = sorted(dir())\n${probe(`"${name}" in NAMES`)}`,
];

/** What another file does with a module and a name that it imports. */
const OUTSIDE_USES: readonly ((module: string, name: string) => string)[] = [
  (module, name) => `def probe():\n    from ${module} import ${name}\n    return 1\n`,
  (module, name) => `import importlib\n${probe(`importlib.import_module("${module}").${name}.__name__`)}`,
  (module, name) => `import ${module} as m\n${probe(`"${name}" in vars(m)`)}`,
  (module, name) => `import pkgutil\n${probe(`pkgutil.resolve_name("${module}:${name}").__name__`)}`,
  (module, name) => `from ${module} import *\n${probe(`${name}.__name__`)}`,
];

export function randomCycle(seed: number): { files: Files; modules: string[] } {
  const random = seededRandom(seed);
  const pick = <Item>(choices: readonly Item[]) => choices[Math.floor(random() * choices.length)] as Item;
  const sometimes = (chance: number, text: string) => (random() < chance ? text : "");
  const prefix = pick(["", "pkg."]);
  const leaves = ["ma", "mb", "mc", "md"].slice(0, pick([2, 2, 3, 4]));
  const files: Files = { "registry.py": "ITEMS = []\n", ...(prefix && { "pkg/__init__.py": "" }) };
  const modules = leaves.map((leaf) => prefix + leaf);
  leaves.forEach((leaf, index) => {
    const next = leaves[(index + 1) % leaves.length] as string;
    const takesClass = index === 1 || random() < 0.25;
    const name = takesClass ? `C${next}` : next;
    const whole = prefix ? `from . import ${next}` : `import ${next}`;
    const effect = () => sometimes(0.12, pick([`print("${leaf}")\n`, `registry.ITEMS.append("${leaf}")\n`]));
    files[`${(prefix + leaf).replace(".", "/")}.py`] = [
      "import registry\n",
      effect(),
      `${takesClass ? `from ${prefix}${next} import ${name}` : whole}\n`,
      effect(),
      sometimes(0.1, "SEEN = len(registry.ITEMS)\n"),
      `class C${leaf}:\n    n = ${index}\n`,
      (takesClass ? pick(USES) : pick(USES.slice(0, 4)))(name, takesClass ? name : `${next}.C${next}`),
      effect(),
    ].join("");
    if (random() >= 0.15) return;
    files[`user_${leaf}.py`] = pick(OUTSIDE_USES)(prefix + leaf, name);
    modules.push(`user_${leaf}`);
  });
  return { files, modules };
}
