// Random projects, and the changes that their authors make.

import { randomPackage } from "../simulate/random-package.js";
import type { Files } from "../support/project.js";

export type Project = Record<string, string>;

export class Dice {
  constructor(private state: number) {}

  below(bound: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * bound);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }
}

const GUARD = 'if __name__ == "__main__":\n    pass\n';
const STATE = "TABLE = {}\nITEMS = []\nREADY = False\ndef start():\n    global READY\n    READY = True\n";
/** The line that follows `def spare` is one that nothing executes. */
const SPARE = "def spare():\n    return 0\n";
export const LIBRARY = "try:\n    import plugin\nexcept ImportError:\n    plugin = None\nTOOL = 1\n";

/** Statements whose effect hangs on other modules, on objects that those change, or on what is installed. */
function statement(dice: Dice, modules: readonly string[]): string {
  const module = dice.pick(modules);
  const use = `from ${module} import v_${module.split(".").at(-1)}`;
  return dice.pick([
    `import ${module}`,
    use,
    "import state\nstate.start()",
    'import state\nstate.TABLE["key"] = 1',
    "import state\nstate.ITEMS.append(1)",
    `import state\nif state.TABLE.get("key"):\n    ${use}`,
    `import state\nif not state.ITEMS:\n    ${use}`,
    "import state\nif not state.READY:\n    import pkg.absent",
    "from library import TOOL",
    "import absent_package",
    "import helper",
    "import sys\nsys.exit(1)",
    "def later():\n    from state import nothing",
  ]);
}

export function randomProject(seed: number): Project {
  const dice = new Dice(seed);
  const { files, modules } = randomPackage(seed);
  const project: Project = { "pyproject.toml": '[project]\nname = "pkg"\nversion = "1"\n', "state.py": STATE };
  // Most packages crash in many ways, which would hide the rest.
  const isTame = seed % 2 === 0;
  for (const [name, text] of Object.entries(files as Files)) {
    const own = isTame
      ? `v_${name
          .replace(/(\/__init__)?\.py$/, "")
          .split("/")
          .at(-1)} = 1\n`
      : text;
    project[name] = `${SPARE}${dice.below(3) === 0 ? `${statement(dice, modules)}\n` : ""}${own}`;
  }
  for (const folder of ["one", "two"]) {
    project[`tools/${folder}/helper.py`] = `${folder} = 1\n`;
    project[`tools/${folder}/main.py`] =
      `import library\nfrom helper import one\n${statement(dice, modules)}\n${GUARD}`;
  }
  return project;
}

/** One change, as the files that it writes or deletes. Those below `site/` are installed. */
export function randomChange(dice: Dice, project: Project): Record<string, string | undefined> {
  const sources = Object.keys(project).filter((name) => name.endsWith(".py") && !name.startsWith("site/"));
  const modules = sources
    .filter((name) => name.startsWith("pkg/"))
    .map((name) => name.replace(/(\/__init__)?\.py$/, "").replaceAll("/", "."));
  const name = dice.pick(sources);
  const text = project[name] ?? "";
  const lines = text.split("\n");
  const inBody = (line: string) => ({ [name]: text.replace("def spare():\n", `def spare():\n    ${line}\n`) });
  const added = statement(dice, ["pkg", ...modules]);
  const toggled = (file: string, contents: string) => ({ [file]: file in project ? undefined : contents });
  return dice.pick([
    () => inBody(dice.pick(["total = 1", "import pkg.absent", "total = (", "# mainspring: ignore"])),
    () => inBody("total = 2"),
    () => ({ [name]: text.replace("return 0", "return 00") }),
    () => ({ [name]: `${text}spare()\n` }),
    () => ({ [name]: `${added}\n${text}` }),
    () => ({ [name]: `${text}${added}\n` }),
    () => ({ [name]: `${text}${added}\n` }),
    () => ({ [name]: lines.toSpliced(dice.below(lines.length), 1).join("\n") }),
    () => ({ [name]: SPARE }),
    () => ({ [name]: undefined }),
    () => ({ [name]: undefined, [`pkg/m${dice.below(6)}.py`]: text }),
    () => toggled(dice.pick(["plugin.py", "library.py", "tools/one/plugin.py"]), `${added}\n`),
    () => toggled(dice.pick(["site/library.py", "site/absent_package.py"]), LIBRARY),
  ])();
}
