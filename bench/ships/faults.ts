// Faults that work on their author's machine, each put into one healthy project and shown to every tool.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { holdTarget, scratchFolder } from "../measure.js";
import { checkCommand, environment, output, tool, writeFiles } from "./tools.js";

const PYPROJECT = `[build-system]
requires = ["hatchling"]
build-backend = "hatchling.build"

[project]
name = "shop"
version = "1.0"
requires-python = ">=3.9"
dependencies = ["requests"]
scripts = { shop = "shop.cli:main" }

[dependency-groups]
dev = ["pytest"]
`;

const HEALTHY = {
  "pyproject.toml": PYPROJECT,
  "src/shop/__init__.py": "",
  "src/shop/cli.py": "import requests\n\nfrom shop.tax import RATES\n\n\ndef main():\n    print(RATES, requests)\n",
  "src/shop/tax/__init__.py": 'from pathlib import Path\n\nRATES = (Path(__file__).parent / "rates.csv").read_text()\n',
  "src/shop/tax/rates.csv": "tea,7\n",
};

const withModule = (text: string) => ({ "src/shop/cart.py": text });
const leavingOut = (pattern: string) => ({
  "pyproject.toml": `${PYPROJECT}\n[tool.hatch.build]\nexclude = ["${pattern}"]\n`,
});

const FAULTS: Record<string, Record<string, string>> = {
  "a package that only a development tool brings": withModule("import packaging.version\n"),
  "a package that only a dependency brings": withModule("import urllib3\n"),
  "syntax that 3.9 lacks": withModule("def kind(item):\n    match item:\n        case _:\n            return 1\n"),
  "a standard name that 3.9 lacks": withModule("from datetime import UTC\n"),
  "an annotation that 3.9 cannot evaluate": withModule("def total(limit: int | None = None):\n    return limit\n"),
  "a subpackage left out of the wheel": leavingOut("tax/"),
  "a data file left out of the wheel": leavingOut("*.csv"),
  "a command that does not resolve": { "pyproject.toml": PYPROJECT.replace("cli:main", "cli:start") },
};

const WHEEL = join("dist", "shop-1.0-py3-none-any.whl");

export function compareOnFaults(): void {
  const python = environment(13, ["requests", "pytest", "deptry==0.25.1"]);
  // A tool finds a fault if it fails, or warns, where it passes the healthy project.
  const tools: Record<string, string[]> = {
    mainspring: checkCommand(python, "--python-version", "lowest", WHEEL),
    deptry: [python, "-m", "deptry", "src"],
    vermin: [tool("vermin"), "--target=3.9-", "--eval-annotations", "--violations", "src"],
    "check-wheel-contents": [tool("check-wheel-contents"), "--package", "src/shop", WHEEL],
    ty: [tool("ty"), "check", "--python", python, "src"],
  };
  const trial = (changes: Record<string, string>) => {
    const cwd = scratchFolder();
    writeFiles(cwd, { ...HEALTHY, ...changes });
    output([tool("hatchling"), "build", "--target", "wheel"], cwd);
    return Object.values(tools).map(([program = "", ...args]) => {
      const start = performance.now();
      const { status, stdout } = spawnSync(program, args, { cwd, encoding: "utf8" });
      return { objects: status !== 0 || /^warning\[/m.test(stdout), milliseconds: performance.now() - start };
    });
  };
  const names = Object.keys(tools);
  const printRow = (label: string, cells: readonly (string | number)[]) =>
    console.log(
      `  ${label.padEnd(48)}${cells.map((cell, at) => String(cell).padEnd(Math.max(names[at]?.length ?? 0, 5) + 2)).join("")}`,
    );

  printRow("", names);
  const healthy = trial({});
  printRow(
    "the healthy project",
    healthy.map(({ objects }) => (objects ? "ALARM" : "clean")),
  );
  const rows = Object.entries(FAULTS).map(([label, changes]) => {
    const row = trial(changes).map((it, at) => ({ ...it, isFound: it.objects && !healthy[at]?.objects }));
    printRow(
      label,
      row.map(({ isFound }) => (isFound ? "found" : "-")),
    );
    return row;
  });
  const counts = names.map((_, at) => rows.filter((row) => row[at]?.isFound).length);
  const times = names.map((_, at) => rows.map((row) => row[at]?.milliseconds ?? 0).sort((a, b) => a - b));
  printRow(`found, of ${rows.length}`, counts);
  printRow(
    "median time, ms",
    times.map((sorted) => Math.round(sorted[sorted.length >> 1] ?? 0)),
  );
  holdTarget("faults that mainspring finds", counts[0] ?? 0, "", { atLeast: rows.length });
}
