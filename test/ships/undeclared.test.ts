import { describe, expect, test } from "vitest";
import type { Files } from "../support/project.js";
import { checkedWith, INSTALLED, MAIN, pyproject } from "./support.js";

const shop = (code: string, more: Files = {}) => ({ "shop/__init__.py": "", "shop/cart.py": code, ...more });
const WARNING = "warning undeclared-dependency shop/cart.py:1";
const EXTRA = '[project.optional-dependencies]\nrich = ["PyMarkup"]\n';

describe("each way of declaring", () => {
  const forms: [string, Files, string][] = [
    [
      "[project]",
      pyproject(["Web"], '[dependency-groups]\ndev = ["pymarkup", {include-group = "x"}]\nx = []'),
      '"PyMarkup>=1.0" to dependencies in pyproject.toml',
    ],
    [
      "Poetry",
      {
        "pyproject.toml":
          '[tool.poetry]\nname = "shop"\n[tool.poetry.dependencies]\npython = "^3.9"\nweb = { version = "^1" }\n[tool.poetry.group.dev.dependencies]\npymarkup = "*"',
      },
      'PyMarkup = ">=1.0" to [tool.poetry.dependencies] in pyproject.toml',
    ],
    [
      "setup.cfg",
      {
        "setup.cfg":
          "[metadata]\nname = shop\n[options]\ninstall_requires =\n  web>=1  # why\ntests_require = pymarkup\n",
      },
      "PyMarkup>=1.0 to install_requires in setup.cfg",
    ],
    [
      "setup.py",
      {
        "setup.py":
          'NEEDS = ["web"]\ndef setup(**_): pass\nsetup(name="shop", install_requires=NEEDS, tests_require=["pymarkup"])\n',
      },
      '"PyMarkup>=1.0" to install_requires in setup.py',
    ],
    [
      "requirements files",
      {
        "requirements.txt": "--index-url http://localhost/simple\n-r deps/web.txt\n-e .\n",
        "deps/web.txt": "web==1.0 \\\n    --hash=sha256:00  # pinned\n-r ../requirements.txt\n",
        "requirements-dev.txt": "-r requirements.txt\ngit+https://example.org/x/pymarkup.git@v1\n",
      },
      "PyMarkup>=1.0 to requirements.txt",
    ],
    [
      "a Pipfile",
      { Pipfile: '[packages]\nweb = "*"\n[dev-packages]\npymarkup = "*"\n' },
      'PyMarkup = ">=1.0" to [packages] in Pipfile',
    ],
  ];

  test.each(forms)("%s", async (_, declared, line) => {
    const { found, findings } = await checkedWith(INSTALLED, { ...declared, ...shop("import markup, web\n") });
    expect(found).toEqual([WARNING]);
    expect(findings[0]).toMatchObject({
      message: "'markup' (PyMarkup) is imported, but is declared only for development",
      remedy: `add ${line}`,
    });
  });

  test.each<[string, Files]>([
    ["nothing", {}],
    ["by code", { "setup.py": 'def setup(**_): pass\nsetup(name="shop", install_requires=list("x"))\n' }],
    ["as dynamic", { "pyproject.toml": '[project]\nname = "shop"\ndynamic = ["dependencies"]\n' }],
  ])("a project that declares %s is not judged", async (_, declared) => {
    expect((await checkedWith(INSTALLED, { ...declared, ...shop("import markup\n") })).found).toEqual([]);
  });
});

test("it names what brings the distribution in", async () => {
  const declared = pyproject(["web"], '[dependency-groups]\ntest = ["checker"]\n');
  const { findings } = await checkedWith(INSTALLED, {
    ...declared,
    ...shop("import escaping\nimport plugins\nimport socks\n"),
  });
  expect(findings.map(({ cause }) => cause)).toEqual([
    "it is installed only because web brings it in (web -> routing -> escaping)",
    "it is installed only because checker brings it in, and checker is declared in the group 'test'",
    "socks is installed here, but nothing that is declared brings it in",
  ]);
});

test.each<[string, Files, string[]]>([
  ["a guarded import", shop("try:\n    import markup\nexcept ImportError:\n    markup = None\n"), []],
  [
    "the else of a guarded import",
    shop("try:\n    import gone\nexcept ImportError:\n    pass\nelse:\n    import markup\n"),
    [],
  ],
  ["an import for type checkers", shop("from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    import markup\n"), []],
  ["a branch of another version", shop("import sys\nif sys.version_info < (3, 8):\n    import markup\n"), []],
  [
    "a branch of this version",
    shop("import sys\nif sys.version_info[:2] >= (3, 8): import markup\n"),
    [WARNING.replace(":1", ":2")],
  ],
  ["an import in a function", shop("def render(): import markup\n"), [WARNING]],
  [
    "a module whose import is guarded",
    shop("import markup\n", { "shop/__init__.py": "try:\n    from . import cart\nexcept ImportError:\n    pass\n" }),
    [],
  ],
  [
    "tests and tools",
    shop("", {
      "tests/test_cart.py": "import markup\n",
      "docs/conf.py": "import markup\n",
      "noxfile.py": "import markup\n",
    }),
    [],
  ],
  [
    "an ignore comment on each import",
    shop("import markup  # mainspring: ignore[undeclared-dependency]\n", {
      "shop/tax.py": "import markup  # mainspring: ignore[undeclared-dependency]\n",
    }),
    [],
  ],
])("%s", async (_, files, expected) => {
  expect((await checkedWith(INSTALLED, { ...pyproject([]), ...files })).found).toEqual(expected);
});

test.each<[string, string[], string, string[]]>([
  ["a requested extra of a dependency", ["web[proxy]"], "import socks", []],
  ["a package without code of its own", ["everything"], "import markup", []],
  ["its part of a namespace package", ["cloud-storage"], "from cloud import storage", []],
  ["another part of a namespace package", ["cloud-storage"], "from cloud import queues", [WARNING]],
  ["a marker that holds", ['PyMarkup; python_version >= "3.9"'], "import markup", []],
  ["a marker that does not hold", ['PyMarkup; python_version < "3.9"'], "import markup", [WARNING]],
])("%s", async (_, dependencies, code, expected) => {
  expect((await checkedWith(INSTALLED, { ...pyproject(dependencies), ...shop(code) })).found).toEqual(expected);
});

test.each<[string, Files, string[]]>([
  ["needs a guard", shop("import markup\n"), [WARNING]],
  ["may be imported by a function", shop("def render():\n    import markup\n"), []],
  [
    "may have a module of its own name",
    shop("", { "shop/rich.py": "import markup\n" }),
    ["note undeclared-dependency shop/rich.py:1"],
  ],
  [
    "unless the package needs that module",
    shop("from . import rich\n", { "shop/rich.py": "import markup\n" }),
    ["warning undeclared-dependency shop/rich.py:1"],
  ],
])("an extra %s", async (_, files, expected) => {
  expect((await checkedWith(INSTALLED, { ...pyproject([], EXTRA), ...files })).found).toEqual(expected);
});

test("a member of a workspace has neither its neighbours nor what the root declares", async () => {
  const member = (name: string, code: string) => ({
    [`libs/${name}/pyproject.toml`]: `[project]\nname = "${name}"\nversion = "1"\n`,
    [`libs/${name}/src/${name}/__init__.py`]: code,
  });
  const files = { ...pyproject(["web"]), ...member("cart", "import tax\nimport web\n"), ...member("tax", "") };
  const { findings } = await checkedWith(INSTALLED, files);
  expect(findings.map(({ message }) => message)).toEqual([
    "'tax' is imported, but is not a declared dependency",
    "'web' is imported, but is declared only for development",
  ]);
});

describe("a bare checkout", () => {
  const code = `import web\nimport markup\nimport bs4\n${MAIN}`;
  const declared = pyproject(["web", "PyMarkup", "beautifulsoup4"], '[dependency-groups]\ntest = ["checker"]\n');
  const files = { ...declared, "app.py": code, "tests/test_app.py": "import checker\n" };

  test("has one finding, which --assume-installed makes a note", async () => {
    const { found, findings } = await checkedWith({}, files);
    expect(found).toEqual(["error module-not-found app.py:1"]);
    expect(findings[0]?.packages).toEqual(["bs4", "checker", "markup", "web"]);
    expect((await checkedWith({}, files, { assumeInstalled: true })).found).toEqual(["note module-not-found app.py:1"]);
  });

  test("still shows the real bug, and an import that nothing declared could give", async () => {
    const buggy = {
      ...pyproject(["web"]),
      ...shop("import web\nfrom shop import tx\n", { "shop/tax.py": "import stranger\n" }),
    };
    expect((await checkedWith({}, buggy, { assumeInstalled: true })).found.sort()).toEqual([
      "error name-not-found shop/cart.py:2",
      "note module-not-found shop/cart.py:1",
      "warning module-not-found shop/tax.py:1",
    ]);
  });

  test.each<[Files, string]>([
    [{}, "python -m pip install -e . --group test"],
    [{ "uv.lock": "" }, "uv sync --group test"],
    [{ "poetry.lock": "" }, "poetry install --with test"],
    [{ "pdm.lock": "" }, "pdm install --group test"],
    [
      { "pyproject.toml": "", "requirements.txt": "web\nPyMarkup\nbeautifulsoup4\nchecker\n" },
      "python -m pip install -r requirements.txt",
    ],
  ])("names the project's own command: %#", async (more, command) => {
    const { findings } = await checkedWith({}, { ...files, ...more });
    expect(findings.map(({ remedy }) => remedy)).toEqual([`install the dependencies: ${command}`]);
  });
});

describe("a script with a header", () => {
  const script = (header: string, code: string) => ({
    ...pyproject(["PyMarkup"]),
    "scripts/it's.py": `# /// script\n${header}\n# ///\n${code}\n${MAIN}`,
  });

  test("has its absent dependencies as one note", async () => {
    const { found, findings } = await checkedWith({}, script('# dependencies = ["web", "socks"]', "import web, socks"));
    expect(found).toEqual(["note module-not-found scripts/it's.py:4"]);
    expect(findings[0]?.remedy).toMatch(/: uv run .scripts\/it.*s\.py.$/);
  });

  test("does not have what the project declares", async () => {
    const { findings } = await checkedWith(INSTALLED, script('# dependencies = ["web"]', "import web, markup"));
    expect(findings.map(({ remedy }) => remedy)).toEqual([
      `add "PyMarkup>=1.0" to dependencies in the script's header`,
    ]);
  });
});

test.each<[Files, string, string]>([
  [
    pyproject(["web", "PyMarkup=>1"]),
    "pyproject.toml:4",
    `the requirement 'PyMarkup=>1' is malformed: expected a version`,
  ],
  [
    { "pyproject.toml": '[project]\nname = "shop"\ndependencies = "web"\n' },
    "pyproject.toml:3",
    "dependencies must be a list of strings",
  ],
  [{ "requirements.txt": "PyMarkup\nweb; python < '3'\n" }, "requirements.txt:2", "expected a marker variable"],
  [{ "requirements.txt": "-r gone.txt\n" }, "requirements.txt:1", "the requirements file 'gone.txt' cannot be read"],
  [{ "a.py": "# /// script\n# dependencies = [\n# ///\n" }, "a.py:2", "header is malformed: not valid TOML"],
  [{ "a.py": "\n# /// script\n# dependencies = []\nimport os\n" }, "a.py:2", "no '# ///' line closes"],
])("what is malformed gets one message with its file and its cause: %#", async (files, place, cause) => {
  const { found, findings } = await checkedWith(INSTALLED, { ...files, ...shop("import markup\n") });
  expect(found).toEqual([`warning unchecked-file ${place}`]);
  expect(findings[0]?.message).toContain(cause);
});

test("a requirements file that only pins what a dependency brings is not taken for a declaration", async () => {
  const files = { ...pyproject(["web"]), "requirements.txt": "web==1.0\nrouting==1.0\n", ...shop("import routing\n") };
  expect((await checkedWith(INSTALLED, files)).findings).toMatchObject([
    {
      message: "'routing' is imported, but is not a declared dependency",
      cause: "it is installed only because web brings it in",
    },
  ]);
});
