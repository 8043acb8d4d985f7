import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { type ExecuteOptions, execute } from "../support/cli.js";
import { askPython, expectSpecsOfPython, launchOf, makeVenv } from "../support/environment.js";
import { type Files, project, writeFiles } from "../support/project.js";
import { newestPython, oldestAndNewest, pythons } from "../support/pythons.js";

const PRINT_PATH = ["-c", "import sys, json; print(json.dumps(sys.path))"];
const SYSTEM_PYTHON = "/usr/bin/python3";
const isSupported = (python: string) =>
  existsSync(python) && execute(python, ["-Ic", "import sys; sys.exit(sys.version_info < (3, 9))"]).status === 0;
// A distribution's own interpreter has a patched `site`.
const interpreters = [...new Set([...pythons.map(({ path }) => path), ...[SYSTEM_PYTHON].filter(isSupported)])];

async function expectPathOfPython(python: string, flags: string[], place: ExecuteOptions & { cwd: string }) {
  const launch = await launchOf(python, [...flags, ...PRINT_PATH], place);
  expect(
    launch.sysPath.map(({ path }) => path),
    flags.join(" "),
  ).toEqual(askPython(python, [...flags, ...PRINT_PATH], place));
  return launch;
}

/** A project with a venv beside it. `$ROOT` in the files of site-packages stands for the project. */
function withVenv(base: string, files: Files, siteFiles: Files) {
  const root = project(files);
  const venv = makeVenv(base, join(project(), "venv"));
  const filled = Object.entries(siteFiles).map(([name, text]) => [
    name,
    typeof text === "string" ? text.replaceAll("$ROOT", root) : text,
  ]);
  writeFiles(venv.site, Object.fromEntries(filled));
  return { ...venv, root, place: { cwd: project() } };
}

describe.each(interpreters)("sys.path under %s", (python) => {
  test("flags, PYTHONPATH, the user's site, and venvs with and without the system's", async () => {
    const root = project({ "lib/a.py": "" });
    const env = { PYTHONPATH: `lib::${root}/lib:../up/`, PYTHONUSERBASE: join(root, "user") };
    const userSite = execute(python, ["-c", "import site; print(site.USER_SITE)"], { env }).stdout.trim();
    writeFiles(userSite, { "mine.pth": "extra", "extra/b.py": "" });
    const closed = makeVenv(python, join(root, "closed"));
    const open = makeVenv(python, join(root, "open"), "--system-site-packages", "--copies");
    for (const flags of [[], ["-I"], ["-E"], ["-s"], ["-S"]])
      await expectPathOfPython(python, flags, { cwd: root, env });
    await expectPathOfPython(python, [], { cwd: root, env: { ...env, PYTHONSAFEPATH: "1", PYTHONNOUSERSITE: "1" } });
    await expectPathOfPython(closed.python, [], { cwd: root, env });
    await expectPathOfPython(closed.python, ["-S"], { cwd: root });
    const { sysPath } = await expectPathOfPython(open.python, [], { cwd: root, env });
    const origins = [...new Set(sysPath.map(({ origin }) => origin))];
    expect(origins.slice(0, 6)).toEqual([
      "working-folder",
      "pythonpath",
      "stdlib",
      "site-packages",
      "user-site",
      "pth",
    ]);
  });

  test(".pth files: order, comments, repeats, line ends, hidden files and byte-order marks", async () => {
    const folders = Object.fromEntries([..."abcdef", "with space", "größe"].map((name) => [`${name}/x`, ""]));
    const venv = withVenv(python, folders, {
      "b.pth": "# $ROOT/f\n\n$ROOT/b  \r\n$ROOT/gone\r$ROOT/a\n $ROOT/f\n$ROOT/with space/\n$ROOT/größe",
      "a.pth": "$ROOT/a\nimport os\n.\n..\n",
      ".hidden.pth": "$ROOT/c",
      "marked.pth": "\ufeff$ROOT/d\n$ROOT/e\n",
      "folder.pth/x": "",
    });
    const { startup, sysPath } = await expectPathOfPython(venv.python, [], venv.place);
    expect(startup.notices.some((notice) => notice.includes("byte-order mark"))).toBe(
      !sysPath.some(({ path }) => path === join(venv.root, "d")),
    );
  });

  test("the order of path lines and import lines, and .start files", async () => {
    const venv = withVenv(
      python,
      { "plain/x": "" },
      {
        "a.pth": 'import sys; sys.path.append("$ROOT/by-code")',
        "b.pth": "$ROOT/plain",
        "c.pth": 'import sys; sys.path.append("$ROOT/switched-off")',
        "c.start": "# nothing to start",
        "d.pth": 'import sys; sys.path.append("$ROOT/still-on")',
        "d.start": Buffer.from("# größe", "latin1"),
      },
    );
    const { sysPath } = await launchOf(venv.python, PRINT_PATH, venv.place);
    // Before 3.15 a venv's lines execute twice, which only repeats entries.
    expect(sysPath.map(({ path }) => path)).toEqual([...new Set(askPython(venv.python, PRINT_PATH, venv.place))]);
  });

  test("the modules loaded at start-up", async () => {
    const { python: inVenv, place } = withVenv(python, {}, {});
    const script = join(
      project({ "s.py": "import sys; names = list(sys.modules); import json; print(json.dumps(names))" }),
      "s.py",
    );
    for (const flags of [[], ["-S"], ["-W", "error"]]) {
      const { startup } = await launchOf(inVenv, [...flags, script], place);
      const real: string[] = askPython(inVenv, [...flags, script], place);
      expect([...startup.loadedModules].sort()).toEqual(
        real.filter((name) => !/^(__main__|sitecustomize|apport.*)$/.test(name)).sort(),
      );
    }
  });
});

describe.each(oldestAndNewest)("on 3.$minor", ({ path: python }) => {
  test("PYTHONHOME, and an installation reached through a link", async () => {
    const root = project();
    const prefix: string = askPython(python, ["-c", "import sys, json; print(json.dumps(sys.base_prefix))"], {
      cwd: root,
    });
    symlinkSync(prefix, join(root, "home"));
    const real = (await launchOf(python, [], { cwd: root })).environment.tree.realPath(python);
    const moved = await expectPathOfPython(real, ["-S"], { cwd: root, env: { PYTHONHOME: join(root, "home") } });
    expect(moved.environment.interpreter.stdlib).toContain(join(root, "home"));
    await expectPathOfPython(real, ["-E"], { cwd: root, env: { PYTHONHOME: join(root, "home") } });
    await expectPathOfPython(real.replace(dirname(dirname(real)), join(root, "home")), ["-S"], { cwd: root });
  });

  test("lines that only add literal folders are followed", async () => {
    const venv = withVenv(
      python,
      { "layer/inner.pth": "deep", "layer/deep/x": "", "größe/x": "" },
      {
        "overlay.pth": 'import site; site.addsitedir("$ROOT/layer")',
        "uv.pth": 'import site; site.addsitedir(__import__("os").fsdecode(b"$ROOT/gr\\xc3\\xb6\\303\\237e"))',
        "sitecustomize.py": 'import sys\nsys.path.insert(0, "$ROOT/first")\nsys.path.append("$ROOT/last")\n',
      },
    );
    const { startup, sysPath } = await launchOf(venv.python, PRINT_PATH, venv.place);
    expect(sysPath.map(({ path }) => path)).toEqual(askPython(venv.python, PRINT_PATH, venv.place));
    expect(startup.unreadHooks).toEqual([]);
  });

  test("a -nspkg.pth file declares a namespace that no module of its name can take", async () => {
    const line = `import sys, types, os;p = os.path.join(sys._getframe(1).f_locals['sitedir'], *('acme',));m = sys.modules.setdefault('acme', types.ModuleType('acme'));m.__dict__.setdefault('__path__', []).append(p)`;
    const venv = withVenv(python, { "acme.py": "" }, { "acme.tools-1-nspkg.pth": line, "acme/tools.py": "" });
    await expectSpecsOfPython(venv.python, ["acme.tools"], { cwd: venv.root });
  });
});

describe("editable installs", () => {
  const checkout = {
    "code/__init__.py": "",
    "code/ink.py": "",
    "lone.py": "",
    "space/part/__init__.py": "",
    "built/fast.py": "",
  };
  /** A finder that serves `table`, after the lines that an installer would write. */
  const finder = (table: string, place: "append(" | "insert(0, ") => `
import os, sys
from importlib.util import spec_from_file_location
class Finder:
    def find_spec(name, path=None, target=None):
        base = ${table}.get(name, "/nowhere")
        files = [file for file in (base + "/__init__.py", base + ".py", base) if os.path.isfile(file)]
        return spec_from_file_location(name, files[0]) if files else None
if Finder not in sys.meta_path:
    sys.meta_path.${place}Finder)
`;
  const names = ["quill", "quill.ink", "quill.none", "lone", "colorsys", "other"];

  test.each<[string, string]>([
    [
      "a MAPPING table",
      `MAPPING: dict = {'quill': '$ROOT/code', 'lone': '$ROOT/lone', 'colorsys': '$ROOT/lone'}${finder("MAPPING", "append(")}`,
    ],
    [
      "map_module calls",
      `class F:\n    table = {}\n    map_module = table.__setitem__\nF.map_module('quill', '$ROOT/code/__init__.py')\nF.map_module('colorsys', '$ROOT/lone.py')${finder("F.table", "append(")}`,
    ],
    [
      "tables of source and built files",
      `def install(sources, built, *rest):\n    global TABLE\n    TABLE = {**sources, **built}\ninstall({'quill': '$ROOT/code/__init__.py', 'colorsys': '$ROOT/lone.py'}, {'lone': '$ROOT/built/fast.py'}, None, False)${finder("TABLE", "insert(0, ")}`,
    ],
  ])("through %s", async (_, module) => {
    const venv = withVenv(newestPython.path, checkout, {
      "quill.pth": "import _quill_editable",
      "_quill_editable.py": module,
    });
    await expectSpecsOfPython(venv.python, names, venv.place);
    expect((await launchOf(venv.python, [], venv.place)).startup.unreadHooks).toEqual([]);
  });

  test("NAMESPACES are served through a made-up entry of the path", async () => {
    const module = `MAPPING = {'acme.part': '$ROOT/space/part'}\nNAMESPACES = {'acme': []}\nPATH_PLACEHOLDER = '__editable__.acme' + ".__path_hook__"${finder("MAPPING", "append(")}
from importlib.machinery import ModuleSpec
class Namespaces:
    def find_spec(name, target=None):
        if name in NAMESPACES:
            spec = ModuleSpec(name, None, is_package=True)
            spec.submodule_search_locations = [PATH_PLACEHOLDER]
            return spec
def hook(entry):
    if entry != PATH_PLACEHOLDER:
        raise ImportError
    return Namespaces
sys.path_hooks.append(hook)
sys.path.append(PATH_PLACEHOLDER)
`;
    const venv = withVenv(newestPython.path, checkout, {
      "__editable__.acme.pth": "import _acme",
      "_acme.py": module,
      "acme/own.py": "",
    });
    await expectSpecsOfPython(venv.python, ["acme", "acme.part", "acme.own", "acme.none"], venv.place);
    await expectPathOfPython(venv.python, [], venv.place);
  });

  test("a finder that builds on import makes only its own names unknown", async () => {
    const module =
      "import sys\ndef init():\n    sys.meta_path.insert(0, BuildingMetaFinder('q', {'quill'}, '/build', ['make']))\n";
    const venv = withVenv(
      newestPython.path,
      {},
      { "quill-editable.pth": "import _loader; _loader.init()", "_loader.py": module },
    );
    const { finder, unreadHooks } = (await launchOf(venv.python, [], venv.place)).startup;
    expect([finder.findSpec("quill", []).kind, finder.findSpec("other", []).kind]).toEqual(["unknown", "missing"]);
    expect(unreadHooks).toEqual([]);
  });

  test("a path is of origin editable where its distribution's metadata says so", async () => {
    const venv = withVenv(newestPython.path, checkout, {
      "my_quill.pth": "$ROOT/code",
      "my_quill-1.0.dist-info/direct_url.json": '{"dir_info": {"editable": true}}',
      "other.pth": "$ROOT/built",
    });
    const { sysPath } = await launchOf(venv.python, [], venv.place);
    expect(sysPath.slice(-2)).toEqual([
      { path: join(venv.root, "code"), origin: "editable", addedBy: join(venv.site, "my_quill.pth") },
      { path: join(venv.root, "built"), origin: "pth", addedBy: join(venv.site, "other.pth") },
    ]);
  });
});

test("distutils-precedence.pth serves setuptools' copy, unless it is turned off", async () => {
  const line =
    "import os; var = 'SETUPTOOLS_USE_DISTUTILS'; os.environ.get(var, 'local') == 'local' and __import__('_distutils_hack')";
  const files = {
    "distutils-precedence.pth": line,
    "setuptools/__init__.py": "",
    "setuptools/_distutils/__init__.py": "",
  };
  const { python, site, place } = withVenv(newestPython.path, {}, files);
  const lookup = async (env: Record<string, string>) =>
    (await launchOf(python, [], { ...place, env })).startup.finder.findSpec("distutils", [site]);
  expect(await lookup({})).toMatchObject({ spec: { origin: join(site, "setuptools/_distutils/__init__.py") } });
  expect(await lookup({ SETUPTOOLS_USE_DISTUTILS: "stdlib" })).toMatchObject({ kind: "missing" });
});

test("an unfamiliar hook casts doubt only if it touches the import system", async () => {
  const { python, site, place } = withVenv(
    newestPython.path,
    {},
    {
      "a.pth": "import os; exec('if os.environ.get(\"X\"):\\n import quiet')",
      "b.pth": "# a comment\nimport busy",
      "_virtualenv.pth": "import _virtualenv",
      "_virtualenv.py": "import sys\nsys.meta_path.insert(0, object)",
      "quiet.py": "import sys\n# sys.path.append\nprint(sys.path[0] == '')",
      "busy.py": "import os, sys\nsys.path[:0] = [os.getcwd()]",
    },
  );
  const { unreadHooks } = (await launchOf(python, [], place)).startup;
  expect(unreadHooks).toEqual([
    { file: join(site, "a.pth"), line: 1, mayAlterImports: false },
    { file: join(site, "b.pth"), line: 2, mayAlterImports: true },
  ]);
});

test.each([
  ["import sys\nsys.path+=[X]", true],
  ["import sys as s\ndef later():\n    s . modules [ 'a' ] = s", true],
  ["from sys import path as p\np.insert(0, X)", true],
  ["import builtins\nbuiltins.__import__ = X", true],
  ["import sys\nprint('sys.meta_path', sys.path)  # sys.path.append(X)", false],
  ["from sys import path\nself.path = path[0]", false],
])("sitecustomize with %j may alter imports: %s", async (code, mayAlterImports) => {
  const { python, place } = withVenv(newestPython.path, {}, { "sitecustomize.py": code });
  expect((await launchOf(python, [], place)).startup.unreadHooks).toMatchObject([{ mayAlterImports }]);
});

test.each([
  ["a .pth file in UTF-16", "lib/x.pth", Buffer.from("\ufeff/tmp\r\n", "utf16le")],
  ["a .pth file in a code page", "lib/x.pth", Buffer.from("/tmp/größe\r\n", "latin1")],
  ["a pyvenv.cfg in UTF-16", "pyvenv.cfg", Buffer.from("\ufeffhome = /usr/bin\r\n", "utf16le")],
])("%s stops Python, and is named as the cause", async (_, name, bytes) => {
  const { python, prefix, site, place } = withVenv(newestPython.path, {}, {});
  const file = name.startsWith("lib/") ? join(site, "x.pth") : join(prefix, name);
  mkdirSync(dirname(file), { recursive: true });
  writeFiles("/", { [file]: bytes });
  expect(execute(python, ["-c", ""], place).status).not.toBe(0);
  await expect(launchOf(python, [], place)).rejects.toThrow(`${file} is not UTF-8`);
});
