// Each tool makes an environment and says which interpreter it runs. Those that are not installed are skipped.
import { existsSync, mkdirSync, realpathSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { openEnvironment } from "../../src/environment/open.js";
import { makeBareVenv } from "../support/cases.js";
import { cleanEnv, execute } from "../support/cli.js";
import { launchOf, makeVenv } from "../support/environment.js";
import { type Files, project, writeFiles } from "../support/project.js";
import { newestPython, type Python, pythons } from "../support/pythons.js";

type Variables = Record<string, string | undefined>;

// The tools have dropped the oldest Python, and may not know the newest yet.
const known = pythons.filter(({ minor }) => minor >= 10 && minor <= 13);
const [old, recent] = [known[0] ?? newestPython, known.at(-1) ?? newestPython];
const PRINT = ["python", "-c", "import sys; print(sys.executable)"];
const PYPROJECT = '[project]\nname = "My_Shop.App"\nversion = "1"\nrequires-python = ">=3.9"\n';
/** Each variant costs seconds, so only the first of a tool is tried unless all are asked for. */
const takesAll = Boolean(process.env.MAINSPRING_TEST_ALL);

function toolNamed(name: string): string | undefined {
  const folders = [process.env.MAINSPRING_TEST_TOOLS, process.env.PATH].flatMap((path) => path?.split(delimiter) ?? []);
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

/** A project, for a user with an empty home folder. */
function workplace(name: string, files: Files, variables: Variables = {}) {
  const home = project();
  const root = join(home, "my (shop)");
  writeFiles(root, { "deep/er.py": "", ...files });
  const inherited = Object.keys(process.env).filter((key) => /^(XDG|UV|POETRY|PIPENV|HATCH|PDM|MISE|PYENV)_/.test(key));
  const env: Variables = {
    ...Object.fromEntries(inherited.map((key) => [key, undefined])),
    HOME: home,
    PATH: [dirname(recent.path), "/usr/bin", "/bin"].join(delimiter),
    ...{ UV_OFFLINE: "1", MISE_OFFLINE: "1", MISE_TRUSTED_CONFIG_PATHS: home, PDM_CHECK_UPDATE: "0" },
    ...{ VIRTUALENV_NO_SEED: "1", VIRTUALENV_NO_PERIODIC_UPDATE: "1" },
    ...variables,
  };
  const start = (program: string, words: string[]) => {
    const { status, stdout, stderr } = execute(program, words, { cwd: root, env });
    expect(status, stderr).toBe(0);
    return stdout.trim().split("\n").at(-1) ?? "";
  };
  const ours = () => openEnvironment({ cwd: join(root, "deep"), variables: cleanEnv(env) });
  return { home, root, env, start, ours, tool: (...words: string[]) => start(toolNamed(name) ?? name, words) };
}

interface Variant {
  readonly files?: Files;
  readonly variables?: Variables;
  /** Commands of the tool that come before its `run`. */
  readonly before?: string[][];
  readonly hasDotVenv?: boolean;
}

const HATCH = { "hatch.toml": "[envs.default]\nskip-install = true\n[envs.docs]\n" };
const VARIANTS: Record<string, Record<string, Variant>> = {
  uv: {
    "a relative UV_PROJECT_ENVIRONMENT": { variables: { UV_PROJECT_ENVIRONMENT: "../kept" }, hasDotVenv: true },
  },
  poetry: {
    "its defaults": {},
    "`env use` among two": { before: [recent, old].map(({ path }) => ["env", "use", path]) },
    "poetry.toml, beside a .venv": {
      files: { "poetry.toml": '[virtualenvs]\nin-project = false\npath = "{cache-dir}/own"\n' },
      hasDotVenv: true,
    },
    "a variable, and no name": {
      files: { "pyproject.toml": "[tool.poetry]\npackage-mode = false\n" },
      variables: { POETRY_VIRTUALENVS_PATH: "~/envs" },
    },
  },
  pipenv: {
    "its defaults": { files: { Pipfile: "" } },
    "a .venv file with a name": { files: { Pipfile: "", ".venv": "kept\n" }, variables: { WORKON_HOME: "~/envs" } },
    "a .venv file with a path": { files: { Pipfile: "", ".venv": "../kept" } },
    PIPENV_VENV_IN_PROJECT: { files: { Pipfile: "" }, variables: { PIPENV_VENV_IN_PROJECT: "1" } },
  },
  hatch: {
    "its defaults": { files: HATCH },
    HATCH_ENV: { files: HATCH, variables: { HATCH_ENV: "docs" } },
    "a path": { files: { "hatch.toml": '[envs.default]\nskip-install = true\npath = "envs/main"\n' } },
    "a folder in the project": {
      files: { ...HATCH, "../.config/hatch/config.toml": '[dirs.env]\nvirtual = ".hatch"\n' },
    },
  },
  pdm: {
    "an environment outside the project": { variables: { PDM_VENV_IN_PROJECT: "0" } },
    "no saved choice": {
      files: { "pdm.lock": "" },
      variables: { PDM_VENV_IN_PROJECT: "0" },
      before: [["venv", "create", recent.path]],
    },
  },
};

for (const [name, variants] of Object.entries(VARIANTS)) {
  describe.skipIf(!toolNamed(name))(`the interpreter is ${name}'s`, () => {
    test.each(Object.entries(variants).slice(0, takesAll ? undefined : 1))("with %s", async (_, variant) => {
      const { root, tool, ours } = workplace(
        name,
        { "pyproject.toml": PYPROJECT, ...variant.files },
        variant.variables,
      );
      if (variant.hasDotVenv) makeVenv(old.path, join(root, ".venv"));
      for (const words of variant.before ?? []) tool(...words);
      const chosenBefore = variant.before && (await ours()).venv?.prefix;
      const prefix = dirname(dirname(tool("run", ...PRINT)));
      const { venv, notices } = await ours();
      expect({ prefix: venv?.prefix, notices }).toEqual({ prefix, notices: [] });
      expect(chosenBefore ?? prefix).toBe(prefix);
    });
  });
}

test.skipIf(!toolNamed("uv"))("`uv run --with` lays its environment over the project's", async () => {
  const { root, env, tool } = workplace("uv", { "pyproject.toml": PYPROJECT, "extra-1-py3-none-any.whl": wheel() });
  const code = "import json, sys; print(json.dumps([sys.executable, sys.path]))";
  // The overlay is gone once uv ends, so it is copied while the program runs.
  const keep = `import shutil, sys; shutil.copytree(sys.prefix, "kept", symlinks=True)`;
  tool("run", "--with", "./extra-1-py3-none-any.whl", "python", "-c", keep);
  const [python, path] = JSON.parse(execute(join(root, "kept/bin/python"), ["-c", code], { cwd: root, env }).stdout);
  const { sysPath, startup } = await launchOf(python, ["-c", ""], { cwd: root, env });
  expect(sysPath.map((entry) => entry.path)).toEqual(path);
  expect(path).toContain(join(root, ".venv/lib", `python3.${recent.minor}`, "site-packages"));
  expect(startup.unreadHooks).toEqual([]);
});

function wheel(): Uint8Array {
  const files = {
    "extra.py": "",
    "extra-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: extra\nVersion: 1\n",
    "extra-1.dist-info/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    "extra-1.dist-info/RECORD": "",
  };
  return zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])));
}

describe.skipIf(!toolNamed("mise") || old === recent)("the interpreter is that of mise's shim", () => {
  const asks = ({ minor }: Python) => `[tools]\npython = "3.${minor}"\n`;
  const GLOBAL = "../.config/mise/config.toml";

  test.each<[string, Files, Variables?]>([
    ["mise.toml over .tool-versions", { "mise.toml": asks(old), ".tool-versions": `python 3.${recent.minor}` }],
    ["a local file", { "mise.toml": asks(recent), "mise.local.toml": asks(old) }],
    ["a hidden file", { "mise.toml": asks(recent), ".mise.toml": asks(old) }],
    ["a folder's file", { "mise/config.toml": asks(recent), ".mise/config.toml": asks(old) }],
    ["MISE_ENV", { "mise.local.toml": asks(recent), "mise.ci.toml": asks(old) }, { MISE_ENV: "ci" }],
    ["a variable", { "mise.toml": asks(recent) }, { MISE_PYTHON_VERSION: `3.${old.minor}` }],
    ["a list of tables", { ".config/mise.toml": `[tools]\npython = [{ version = "3.${old.minor}" }, "3"]\n` }],
    ["the global file", { [GLOBAL]: asks(old), "mise.toml": '[env]\nA = "b"\n' }],
    ["the latest", { [GLOBAL]: asks(old), "mise.toml": '[tools]\npython = "latest"\n' }],
    ["a venv", { "mise.toml": `${asks(old)}[env]\n_.python.venv = { path = "kept" }\n` }],
  ])("by %s", async (_, files, variables) => {
    const { home, root, env, tool, start, ours } = workplace("mise", files, variables);
    makeBareVenv(old, join(root, "kept"));
    const data = join(home, ".local/share/mise");
    for (const { path, minor } of [old, recent]) {
      const bin = join(data, "installs/python", `3.${minor}.0`, "bin");
      mkdirSync(bin, { recursive: true });
      for (const name of ["python", "python3"]) symlinkSync(realpathSync(path), join(bin, name));
    }
    tool("reshim");
    env.PATH = [join(data, "shims"), "/usr/bin", "/bin"].join(delimiter);
    const theirs = start(join(data, "shims/python"), PRINT.slice(1));
    expect(realpathSync(dirname((await ours()).interpreter.executable))).toBe(realpathSync(dirname(theirs)));
  });
});
