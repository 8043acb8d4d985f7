// Each tool against each form of target, on the oldest and the newest Python.
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { mainspring } from "../support/cli.js";
import { project } from "../support/project.js";
import { oldestAndNewest } from "../support/pythons.js";

const program = (imports: string) => `${imports}
import sys
def double(n):
    """
    >>> double(RATE)
    14
    """
    return n * 2
def never():
    return 0
if __name__ == "__main__":
    print("sees", double(RATE), sys.argv, sorted(globals()), __package__, __file__, __spec__ and __spec__.name, sys.path)
    sys.exit(3)
`;
const [bare, relative, rates] = [program("from rates import RATE"), program("from .rates import RATE"), "RATE = 7\n"];
const files = {
  "script.py": bare,
  "rates.py": rates,
  "shop/__init__.py": "",
  "shop/rates.py": rates,
  "shop/report.py": relative,
  "kit/__init__.py": "",
  "kit/rates.py": rates,
  "kit/__main__.py": relative,
  "folder/__main__.py": bare,
  "folder/rates.py": rates,
  "app.zip": zipSync({ "__main__.py": Buffer.from(bare), "rates.py": Buffer.from(rates) }),
};
const targets = ["script.py", "shop/report.py", "-m shop.report", "-m kit", "folder", "app.zip"];
const observers: [words: string, report: RegExp][] = [
  ["profile --limit 999", / 1 +double +\S*\.py:3\n/],
  ["trace --compare", /└─ (\w+\.)?rates .*the run agrees with the prediction/s],
  ["trace --calls --lines", /\.py:8: +return n \* 2\n.* 1 +└─ __main__\.double/s],
  ["cover", /\.py +\d+\/\d+ .* 10\b/],
];

describe.each(oldestAndNewest)("3.$minor", ({ path: python }) => {
  test.each(targets)("%s", (target) => {
    const cwd = project(files);
    const use = (tool: string, input = "") =>
      mainspring([...tool.split(" "), "--python", python, ...target.split(" "), "--flag"], { cwd, input });
    const { stdout: seen } = use("run");
    expect(seen).toMatch(/^sees 14 \['.*', '--flag'\]/);

    for (const [tool, report] of observers) {
      expect(use(tool), tool).toMatchObject({ status: 3, stdout: seen, stderr: expect.stringMatching(report) });
    }
    const debugged = use("debug", "continue\nquit\n");
    expect(debugged.stdout).toMatch(/^> .*\.py\(1\)<module>\(\)\n-> from \.?rates import RATE\n/);
    expect(debugged).toMatchObject({ status: 3, stdout: expect.stringContaining(seen) });
    expect(use("doctest")).toMatchObject({ status: 0, stdout: "1 example: 1 passed, 0 failed\n" });
    const listing = mainspring(["dis", "--python", python, ...target.split(" ")], { cwd });
    expect(listing).toMatchObject({ status: 0, stdout: expect.stringContaining("Disassembly of <code object double") });
  });
});
