// Each project is built by its real back end. MAINSPRING_TEST_BUILD_PYTHON names an interpreter that has them all.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { discover } from "../../src/check/subjects/discover.js";
import { parseIni } from "../../src/environment/ini.js";
import { openEnvironment } from "../../src/environment/open.js";
import { cleanEnv, execute, mainspring } from "../support/cli.js";
import { project } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

const builder = process.env.MAINSPRING_TEST_BUILD_PYTHON ?? "";
const PROJECT = '[project]\nname = "shop"\nversion = "1"\ndescription = "A shop"\n';
const SCRIPT = '[project.scripts]\nshop = "shop.cli:main"\n';
const POETRY = '[tool.poetry]\nname = "shop"\nversion = "1"\ndescription = ""\nauthors = []\n';
const SETUP_CFG = "[metadata]\nname = shop\nversion = 1\n";

/** The folder of the package, the name under which it is installed, and the files that say so. */
type Layout = [folder: string, name: string, files: Record<string, string>];

const pyproject = (text: string) => ({ "pyproject.toml": text });
const BACK_ENDS: Record<string, Record<string, Layout>> = {
  "setuptools.build_meta": {
    "package-dir for one package": [
      "lib",
      "shop",
      pyproject(`${PROJECT}${SCRIPT}[tool.setuptools]\npackages = ["shop"]\npackage-dir = { shop = "lib" }\n`),
    ],
    "package-dir that keeps the name": [
      "code/shop",
      "shop",
      pyproject(`${PROJECT}[tool.setuptools.package-dir]\nshop = "code/shop"\n`),
    ],
    "setup.cfg": [
      "code/shop",
      "shop",
      {
        "setup.cfg": `${SETUP_CFG}[options]\npackage_dir =\n    =code\npackages = find:\nscripts = bin/tool\n[options.packages.find]\nwhere = code\n[options.entry_points]\nconsole_scripts =\n    # ours\n    shop = shop.cli:main\ngui_scripts = till = shop.cli:main\n`,
        "bin/tool": "#!/usr/bin/env python\nimport shop\n",
      },
    ],
    "setup.py with constants": [
      "lib",
      "acme.shop",
      {
        "setup.py": `import setuptools\nNAME = "acme." + "shop"\nMORE = dict(entry_points={"console_scripts": ["shop=" + NAME + ".cli:main"]})\nif __name__ == "__main__":\n    setuptools.setup(name="shop", version=str(1), packages=[NAME], package_dir={NAME: "lib"}, **MORE)\n`,
      },
    ],
    "setup.py for the project's own folder": [
      ".",
      "shop",
      {
        "setup.py": `from setuptools import setup\nsetup(name="shop", packages=["shop"], package_dir={"shop": "."}, entry_points="""\n  [console_scripts]\n    shop = shop.cli:main\n""")\n`,
      },
    ],
  },
  "poetry.core.masonry.api": {
    "from, and every spelling of a script": [
      "lib/shop",
      "shop",
      {
        ...pyproject(
          `${POETRY}packages = [{ include = "shop", from = "lib" }]\n[tool.poetry.scripts]\na = "shop.cli:main"\nb = { reference = "shop.cli:main", type = "console" }\nc = { callable = "shop.cli:main" }\ntool = { reference = "bin/tool", type = "file" }\n`,
        ),
        "bin/tool": "#!/usr/bin/env python\nimport shop\n",
      },
    ],
    to: [
      "lib/shop",
      "acme.shop",
      pyproject(`${POETRY}packages = [{ include = "shop/**/*.py", from = "lib", to = "acme" }]\n`),
    ],
    "[project.scripts] beside its own": [
      "shop",
      "shop",
      pyproject(`${PROJECT}${SCRIPT}[tool.poetry.scripts]\nold = "shop.cli:main"\n`),
    ],
  },
  "hatchling.build": {
    "[tool.hatch.build]": [
      "code/shop",
      "shop",
      pyproject(`${PROJECT}${SCRIPT}[tool.hatch.build]\npackages = ["code/shop"]\n`),
    ],
    "a list of sources in hatch.toml": [
      "code/shop",
      "shop",
      { ...pyproject(PROJECT), "hatch.toml": '[build.targets.wheel]\nonly-include = ["code"]\nsources = ["code"]\n' },
    ],
    "a table of sources": [
      "code/old",
      "shop",
      pyproject(
        `${PROJECT}[tool.hatch.build.targets.wheel]\npackages = ["code/old"]\nsources = { "code/old" = "shop" }\n`,
      ),
    ],
    "a prefix for all": [
      "shop",
      "acme.shop",
      pyproject(`${PROJECT}[tool.hatch.build.targets.wheel]\nonly-include = ["shop"]\nsources = { "" = "acme" }\n`),
    ],
    "force-include": [
      "lib",
      "shop",
      pyproject(`${PROJECT}[tool.hatch.build.targets.wheel.force-include]\nlib = "shop"\n`),
    ],
  },
  "pdm.backend": {
    "package-dir": ["code/shop", "shop", pyproject(`${PROJECT}${SCRIPT}[tool.pdm.build]\npackage-dir = "code"\n`)],
  },
  "flit_core.buildapi": { src: ["src/shop", "shop", pyproject(PROJECT + SCRIPT)] },
};

function build(backEnd: string, files: Record<string, string>) {
  const code = `import ${backEnd} as back_end; print(back_end.build_wheel("out"))`;
  const cwd = project(files);
  const { status, stdout, stderr } = execute(builder, ["-I", "-c", `import os; os.mkdir("out"); ${code}`], { cwd });
  if (status !== 0) return stderr;
  const members = unzipSync(readFileSync(join(cwd, "out", stdout.trim().split("\n").at(-1) ?? "")));
  return Object.entries(members).map(([name, bytes]) => ({ name, text: strFromU8(bytes) }));
}

describe.skipIf(!builder).each(Object.entries(BACK_ENDS))(
  "modules and commands are those that %s builds",
  (backEnd, layouts) => {
    test.each(Object.entries(layouts))("with %s", async (_, [folder, name, manifests]) => {
      // Each file's text is its own, so that it can be told in the wheel.
      const sources = {
        [join(folder, "__init__.py")]: `from ${name}.cli import main\n`,
        [join(folder, "cli.py")]: `import ${name}.tax\nfrom . import tax\ndef main(): pass\n`,
        [join(folder, "tax.py")]: "RATE = 7\n",
      };
      const wheel = build(backEnd, { ...sources, ...manifests });
      if (typeof wheel === "string") throw new Error(wheel);
      const installedName = (text: string) =>
        wheel
          .find((member) => member.text === text)
          ?.name.replace(/(\/__init__)?\.py$/, "")
          .replaceAll("/", ".");
      const groups = parseIni(wheel.find((member) => member.name.endsWith("/entry_points.txt"))?.text ?? "");
      const scripts = wheel.flatMap((member) => /\.data\/scripts\/(.*)/.exec(member.name)?.[1] ?? []);
      const commands = [
        ...[...groups.values()].flatMap((group) => [...group].map((pair) => pair.join("="))),
        ...scripts,
      ];

      const root = project({ ...sources, ...manifests });
      const environment = await openEnvironment({ python: newestPython.path, cwd: root, variables: cleanEnv() });
      const { modules, project: found } = discover(environment, [root], root);
      const ourName = (file: string) => modules.find((module) => module.file === join(root, file))?.name;
      expect(Object.keys(sources).map(ourName)).toEqual(Object.values(sources).map(installedName));
      const ours = found.commands.map((it) => (it.target.kind === "file" ? it.name : `${it.name}=${it.reference}`));
      expect(ours.sort()).toEqual(commands.sort());
      if (found.renamedPackages.size === 0) return;
      const { status, stdout } = mainspring(["check", "--python", builder], { cwd: root });
      expect(status, stdout).toBe(0);
    });
  },
);

test.each([
  ["no function", '[project.scripts]\nshop = "shop.cli"\n'],
  ["the wrong table", '[project.entry-points.console_scripts]\nshop = "shop.cli:main"\n'],
  ["no string", "[project.scripts]\nshop = 1\n"],
])("a command with %s is an error at its line", (_, table) => {
  const cwd = project({ "shop/cli.py": "def main(): pass\n", ...pyproject(PROJECT + table) });
  const { status, stdout } = mainspring(["check", "--python", newestPython.path], { cwd });
  expect(stdout).toMatch(/error\[not-runnable\]: the script 'shop' .*\n {2}pyproject\.toml:6/);
  expect(status).toBe(1);
});
