import { expect, test } from "vitest";
import { mainspring } from "../support/cli.js";
import { project } from "../support/project.js";
import { pythons } from "../support/pythons.js";

test.each(pythons.filter(({ minor }) => minor >= 15))("trace shows what is lazy, on 3.$minor", ({ path: python }) => {
  const cwd = project({
    "app.py": "lazy import used, idle\nimport eager\nused.VALUE\n",
    "used.py": "VALUE = 1\n",
    "idle.py": "",
    "eager.py": "",
  });
  const { stderr } = mainspring(["trace", "--compare", "--python", python, "app.py"], { cwd });
  expect(stderr).toMatch(
    /eager {2}eager\.py\n.* used {2}used\.py {2}lazy, loaded at app\.py:3\nlazy, and never used: __main__\.idle\n/,
  );
  expect(stderr).toContain("the run agrees with the prediction");
});
