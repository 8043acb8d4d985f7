// What `run` adds to the start of a program.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { newestPython } from "../../test/support/pythons.js";
import { cli, command, holdTarget, printTimes, scratchFolder, sideBySide } from "../measure.js";

const python = newestPython.path;
/** Django's shape: about 860 files and 5 MB, of which importing the ORM executes about 150. */
const PACKAGES = 43;
const MODULES = 20;
const IMPORTED_PACKAGES = 8;

export async function run(): Promise<void> {
  const cwd = scratchFolder();
  const options = { cwd, env: { MAINSPRING_CACHE_DIR: join(cwd, "cache"), PYTHONDONTWRITEBYTECODE: undefined } };
  const write = (name: string, text: string) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  };
  const mainspring = (...launch: string[]) => command([...cli, "run", "--python", python, ...launch], options);
  const rounds = { rounds: 31, warmups: 3 };

  write("empty.cjs", "");
  write("hello.py", 'print("hello")\n');
  const small = await sideBySide(
    {
      "node empty.cjs": command([process.execPath, "empty.cjs"], options),
      "python hello.py": command([python, "hello.py"], options),
      "mainspring run hello.py": mainspring("hello.py"),
    },
    rounds,
  );
  printTimes(small);
  const floor = small["node empty.cjs"] + small["python hello.py"];
  holdTarget("run, against Node and Python together", small["mainspring run hello.py"] / floor, "x", { atMost: 1.6 });

  writePackage(write);
  const large = await sideBySide(
    {
      "python -m large.tool": command([python, "-m", "large.tool"], options),
      "mainspring run large/tool.py": mainspring("large/tool.py"),
    },
    rounds,
  );
  printTimes(large);
  const added = large["mainspring run large/tool.py"] - large["python -m large.tool"];
  holdTarget("added for a file inside a package of Django's size", added, "ms", { atMost: 150 });
}

function writePackage(write: (name: string, text: string) => void): void {
  const count = (length: number) => Array.from({ length }, (_, index) => index);
  for (const part of count(PACKAGES)) {
    write(
      `large/part${part}/__init__.py`,
      count(MODULES)
        .map((index) => `from .module${index} import Model${index}_0\n`)
        .join(""),
    );
    for (const index of count(MODULES)) {
      const imports = `import collections, functools, os\n${index > 0 ? `from . import module${index - 1}\n` : ""}`;
      write(
        `large/part${part}/module${index}.py`,
        imports +
          count(4)
            .map((each) => classSource(`Model${index}_${each}`))
            .join(""),
      );
    }
  }
  write("large/__init__.py", "");
  write(
    "large/tool.py",
    `from . import ${count(IMPORTED_PACKAGES)
      .map((part) => `part${part}`)
      .join(", ")}\n`,
  );
}

function classSource(name: string): string {
  const method = (index: number) => `
    @functools.wraps(len)
    def method${index}(self, rows, key=None):
        """Groups the rows by their key."""
        groups = collections.defaultdict(list)
        for row in rows:
            groups[os.fspath(row[key or ${index}])].append(row)
        return {name: len(group) for name, group in groups.items()}
`;
  return `\n\nclass ${name}:\n    fields = ("id", "name")\n${[0, 1, 2, 3, 4].map(method).join("")}`;
}
