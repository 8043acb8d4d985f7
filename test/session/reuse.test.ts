import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { openSession, requestOf } from "../../src/check/check.js";
import { briefly, check, GUARD } from "../check/support.js";
import { cleanEnv, mainspring } from "../support/cli.js";
import { makeVenv } from "../support/environment.js";
import { project, writeFiles } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

const TOOLS = "def idle():\n    return 1\n\n\ndef called():\n    return 2\n\n\nimport absent\n";
const FILES = {
  "pyproject.toml": "",
  "leaf.py": "import os\n",
  "tools.py": TOOLS.replace("import absent", "called()"),
  "broken.py": TOOLS,
  "user.py": "import tools\nimport library\n",
};

/** Checks, edits, and checks again from the cache alone. Gives whether that took an analysis, and the files it parsed. */
async function afterEdit(file: keyof typeof FILES, from: string, to: string, python = newestPython.path) {
  const root = project(FILES);
  const options = { python, env: cleanEnv({ MAINSPRING_CACHE_DIR: project() }) };
  await (await openSession(requestOf({ cwd: root }), options)).result();
  writeFiles(root, { [file]: FILES[file].replace(from, to) });
  const session = await openSession(requestOf({ cwd: root }), options);
  const found = briefly((await session.result()).report, root);
  return {
    found,
    isAnalyzed: session.lastAnalysis !== undefined,
    parsed: [...session.environment.sources.loaded.keys()],
  };
}

describe("an edit in a function", () => {
  it.each([
    ["that nothing calls", "tools.py", "return 1", "total = 0\n    return total"],
    ["that moves no finding", "broken.py", "return 1", "return 11"],
  ] as const)("%s needs no analysis", async (_, file, from, to) => {
    expect(await afterEdit(file, from, to)).toMatchObject({
      isAnalyzed: false,
      parsed: [expect.stringContaining(file)],
    });
  });

  it.each([
    ["that an import calls", "tools.py", "return 2", "return nope", "name-not-found tools.py:6"],
    ["that adds an import", "tools.py", "return 1", "import leaf.nope", "module-not-found tools.py:2"],
    ["that does not compile", "tools.py", "return 1", "break", "syntax-error tools.py:2"],
    ["that moves a finding", "broken.py", "return 1", "pass\n    return 1", "module-not-found broken.py:10"],
    [
      "that adds an ignore comment",
      "tools.py",
      "return 1",
      "return 1  # mainspring: ignore",
      "unused-ignore tools.py:2",
    ],
  ] as const)("%s is seen", async (_, file, from, to, finding) => {
    expect((await afterEdit(file, from, to)).found).toContainEqual(expect.stringContaining(finding));
  });
});

it("simulates a library again only for an edit that its importer executes", async () => {
  const { python, site } = makeVenv(newestPython.path, project());
  writeFiles(site, { "library.py": "import library_core\n", "library_core.py": "" });
  const core = join(site, "library_core.py");
  expect((await afterEdit("leaf.py", "os", "sys", python)).parsed).not.toContain(core);
  expect((await afterEdit("tools.py", "\ncalled()", "\nimport sys", python)).parsed).toContain(core);
});

it("simulates a library once for all folders of scripts", async () => {
  const { python, site } = makeVenv(newestPython.path, project());
  const parts = Array.from({ length: 20 }, (_, index) => `part${index}`);
  writeFiles(site, Object.fromEntries(parts.map((part) => [`${part}.py`, ""])));
  writeFiles(site, { "library.py": `import ${parts.join(", ")}\n` });
  const root = project({
    "pyproject.toml": "",
    "one/a.py": `import library\n${GUARD}`,
    "two/b.py": `import library\n${GUARD}`,
  });
  const session = await openSession(requestOf({ cwd: root }), { python, env: cleanEnv(), cache: false });
  const work = (await session.analysis()).simulator.exact.allWork();
  const executions = work.flatMap(({ executions }) => executions).filter(({ name }) => name === "library");
  expect(executions.length).toBeGreaterThan(1);
  expect(new Set(executions).size).toBe(1);
});

it("cache clean removes what mainspring wrote, and nothing else", () => {
  const cache = project({ "notes.txt": "", "code/mine.py": "" });
  const env = { MAINSPRING_CACHE_DIR: cache };
  check(project({ "a.py": "" }), [], { env });
  expect(readdirSync(cache)).toContain("checks");
  expect(mainspring(["cache", "dir"], { env }).stdout).toBe(`${cache}\n`);
  expect(mainspring(["cache", "clean"], { env }).status).toBe(0);
  expect(readdirSync(cache, { recursive: true }).sort()).toEqual(["code", "code/mine.py", "notes.txt"]);
  expect(mainspring(["cache", "wash"], { env })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("cache clean"),
  });
});
