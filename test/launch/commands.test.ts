// Declared and installed commands as targets, against the wrappers that an installer writes.
import { chmodSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { makeBareVenv } from "../support/cases.js";
import { execute, mainspring } from "../support/cli.js";
import { type Files, project, writeFiles } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

const CLI =
  "import colorsys, sys\ndef main():\n    print(colorsys.__file__, sys.path[0], sys.argv[1:])\n    return 3\n";
const WRAPPER = "import sys\nfrom shop.cli import main\nif __name__ == '__main__':\n    sys.exit(main())\n";

/** The working folder has a module that would hide a standard one, and a folder with the command's name. */
function workplace(files: Files) {
  const cwd = project({ "colorsys.py": "raise SystemExit('hidden')", "shop/notes.txt": "", ...files });
  const { executable, site } = makeBareVenv(newestPython, join(project(), "venv"));
  const bin = dirname(executable);
  const place = { cwd, env: { VIRTUAL_ENV: dirname(bin) } };
  const install = (header = `#!${executable}\n`) => {
    writeFiles(site, { "shop/__init__.py": "", "shop/cli.py": CLI });
    writeFiles(bin, { shop: header.replace("PYTHON", executable) + WRAPPER });
    chmodSync(join(bin, "shop"), 0o755);
    return execute(join(bin, "shop"), ["-x", "a b"], place);
  };
  const ours = (...words: string[]) => mainspring([...words, "-x", "a b"], place);
  return { cwd, site, place, install, ours };
}

test.each([
  ["a shebang", undefined],
  ["the shell's help", `#!/bin/sh\n'''exec' "PYTHON" "$0" "$@"\n' '''\n`],
])("an installed command with %s runs, prints and is explained as its wrapper", (_, header) => {
  const { place, install, ours } = workplace({});
  const theirs = install(header);
  expect(theirs.status).toBe(3);
  expect(ours("run", "shop")).toEqual(theirs);
  expect(execute("sh", ["-c", ours("run", "--print", "shop").stdout], place)).toEqual(theirs);
  expect(ours("explain", "shop")).toMatchObject({ status: 0, stdout: expect.stringContaining("bin/shop") });
});

test("a command whose wrapper is no script is found in the metadata", () => {
  const { site, install, ours } = workplace({});
  const theirs = install();
  writeFiles(site, { "shop-1.dist-info/entry_points.txt": "[console_scripts]\ntill = shop.cli:main\n" });
  expect(ours("run", "till")).toEqual(theirs);
});

test.each<Files>([
  { "pyproject.toml": '[project.scripts]\nshop = "shop.cli:main"\n' },
  { "setup.cfg": "[options.entry_points]\nconsole_scripts = shop = shop.cli:main\n" },
])("a command in %o starts as its wrapper would, though it is not installed", (manifest) => {
  const { place, install, ours } = workplace({ ...manifest, "src/shop/__init__.py": "", "src/shop/cli.py": CLI });
  const [result, printed] = [ours("run", "shop"), ours("run", "--print", "shop").stdout];
  expect(result).toEqual(install());
  expect(execute("sh", ["-c", printed], place).status).toBe(3);
});

test("what python itself can start wins over a command, and a leading python is dropped", () => {
  const { install, ours } = workplace({ "shop/__main__.py": "print('the folder')" });
  install();
  expect(ours("run", "shop").stdout).toBe("the folder\n");
  expect(ours("run", "python", "-u", "shop").stdout).toBe("the folder\n");
});
