import { win32 } from "node:path";
import { describe, expect, test } from "vitest";
import { discoverInterpreter, type Search } from "../../src/environment/discover.js";
import { type MemoryEntry, MemoryTree } from "../../src/files/memory-tree.js";

type Entries = Record<string, MemoryEntry>;

const SYSTEM: Entries = {
  "/usr/bin/python3.11": "",
  "/usr/bin/python3": { link: "python3.11" },
  "/work/app/pyproject.toml": "",
};
const venv = (prefix: string): Entries => ({
  [`${prefix}/pyvenv.cfg`]: "home = /usr/bin\n",
  [`${prefix}/bin/python`]: { link: "/usr/bin/python3" },
});

function discover(entries: Entries, { variables, ...search }: Partial<Search> = {}) {
  const tree = new MemoryTree({ ...SYSTEM, ...entries });
  const all = { HOME: "/home/me", PATH: "/usr/bin", ...variables };
  const { choice, ...rest } = discoverInterpreter({ tree, cwd: "/work/app", variables: all, ...search });
  return { ...choice, ...rest };
}

describe("the order of choice", () => {
  const entries = { ...venv("/named"), ...venv("/active"), ...venv("/work/app/.venv"), "/conda/bin/python": "" };
  const active = { VIRTUAL_ENV: "/active", CONDA_PREFIX: "/conda" };

  test.each<[string, Partial<Search>]>([
    ["/named/bin/python", { python: "../../named", variables: active }],
    ["/usr/bin/python3.11", { python: "3.11", variables: active }],
    ["/active/bin/python", { variables: active }],
    ["/conda/bin/python", { variables: { CONDA_PREFIX: "/conda" } }],
    ["/work/app/.venv/bin/python", { variables: { CONDA_PREFIX: "/conda", CONDA_DEFAULT_ENV: "base" } }],
    ["/work/app/.venv/bin/python", { cwd: "/usr", near: ["/work/app/deep/tool.py"] }],
    ["/usr/bin/python3", { cwd: "/work" }],
  ])("%s for %j", (executable, search) => {
    expect(discover(entries, search)).toMatchObject({ executable, notices: [] });
  });

  test("a workspace's member uses the .venv at the top", () => {
    expect(discover({ ...venv("/work/.venv"), "/work/.git/": "" }).executable).toBe("/work/.venv/bin/python");
  });

  test("a `python` that is Python 2 loses to python3", () => {
    const old = { "/usr/bin/python2.7": "", "/usr/bin/python": { link: "python2.7" } };
    expect(discover(old).executable).toBe("/usr/bin/python3");
  });

  test("a copied interpreter's base is the version that its library is named after", () => {
    const copy = {
      "/v/pyvenv.cfg": "home=/usr/bin",
      "/v/bin/python": "",
      "/v/lib/python3.12/": "",
      "/usr/bin/python3.12": "",
    };
    expect(discover(copy, { python: "/v" }).base).toBe("/usr/bin/python3.12");
  });

  test("environments that no longer work are passed over aloud", () => {
    const broken = { "/work/app/.venv/bin/python": { link: "/gone" } };
    expect(discover(broken, { variables: { VIRTUAL_ENV: "/gone" } })).toMatchObject({
      executable: "/usr/bin/python3",
      notices: [expect.stringContaining("VIRTUAL_ENV"), expect.stringContaining("/work/app/.venv")],
    });
  });

  test.each([
    ["nope", "no Python interpreter named 'nope' on PATH"],
    ["./nope", "no Python interpreter at /work/app/nope"],
    ["/work", "/work holds no Python interpreter"],
  ])("--python %s is refused", (python, message) => {
    expect(() => discover({}, { python })).toThrow(message);
  });
});

describe("version managers", () => {
  const root = "/home/me/.pyenv";
  const versions = "3.9.18 3.12.2 3.12.10 3.12-dev 3.13.1 3.13.0t 3.13.2rc1 miniforge3-4.9.2 miniforge3-24.1.2-0";
  const installed = versions.split(" ").map((version) => [`${root}/versions/${version}/bin/python`, ""]);
  const pyenv = { ...Object.fromEntries(installed), [`${root}/shims/python`]: "", [`${root}/version`]: "3.9.18\n" };
  const PATH = `${root}/shims:/usr/bin`;

  test.each<[string, Entries, Record<string, string>]>([
    ["3.9.18", {}, {}],
    ["3.12.10", { "/work/.python-version": "# ours\r\n3.12\r\n" }, {}],
    ["3.12.2", { "/work/.python-version": "3.9" }, { PYENV_VERSION: "3.12.2:3.9" }],
    ["3.13.1", { "/work/.python-version": "3" }, {}],
    ["3.13.0t", { "/work/.python-version": "3.13t" }, {}],
    ["miniforge3-24.1.2-0", { "/work/.python-version": "miniforge3" }, {}],
    [
      "3.12.2",
      { "/work/.python-version": "3.9", "/other/.python-version": "python-3.12.2" },
      { PYENV_DIR: "/other/deep" },
    ],
  ])("pyenv's shim leads to %s", (version, entries, variables) => {
    const { executable } = discover({ ...pyenv, ...entries }, { variables: { PATH, ...variables } });
    expect(executable).toBe(`${root}/versions/${version}/bin/python`);
  });

  test("a checkout cannot steer the shim to a path", () => {
    const entries = { ...pyenv, "/work/app/.python-version": "../../../../work/app", "/work/app/bin/python": "" };
    expect(discover(entries, { variables: { PATH } })).toMatchObject({
      executable: "/usr/bin/python3",
      notices: [expect.stringContaining("has not installed")],
    });
  });

  test("asdf's shim", () => {
    const python = "/asdf/installs/python/3.13.1/bin/python";
    const entries = {
      [python]: "",
      "/asdf/shims/python": "",
      "/work/app/.tool-versions": "nodejs 20\npython 3.13.1 # ours",
    };
    expect(discover(entries, { variables: { PATH: "/asdf/shims" } }).executable).toBe(python);
  });
});

describe(".python-version without pyenv", () => {
  const ofUv = (name: string) => `/home/me/.local/share/uv/python/cpython-${name}-linux-x86_64-gnu/bin/python`;
  const names = ["3.11.2", "3.12.2", "3.12.10", "3.12.11+freethreaded"];
  const entries = Object.fromEntries(names.map((name) => [ofUv(name), ""]));

  test.each([
    ["3.11", "/usr/bin/python3.11"],
    ["3.11.2", ofUv("3.11.2")],
    ["cpython@3.12", ofUv("3.12.10")],
    ["3.12t", ofUv("3.12.11+freethreaded")],
  ])("%s is %s", (version, executable) => {
    const found = discover({ ...entries, "/work/app/.python-version": version });
    expect(found).toMatchObject({ executable, why: "the version in .python-version" });
  });

  test("gives way to the project's environment, and to PATH where it is not installed", () => {
    const pin = { "/work/app/.python-version": "3.12" };
    expect(discover({ ...entries, ...pin, ...venv("/work/app/.venv") }).why).toBe("the project's .venv");
    expect(discover(pin)).toMatchObject({ executable: "/usr/bin/python3", unmetPin: { version: "3.12" } });
    const variables = { PATH: "/opt/venv/bin:/usr/bin" };
    expect(discover({ ...entries, ...pin, ...venv("/opt/venv") }, { variables }).venv?.prefix).toBe("/opt/venv");
    const tooOld = { "/work/app/.python-version": "3.8", "/usr/bin/python3.8": "" };
    expect(discover(tooOld).executable).toBe("/usr/bin/python3");
  });
});

describe("pixi's environment, whose interpreter lies inside the project", () => {
  const prefix = "/work/app/.pixi/envs/default";
  const unpackedIn = (folder: string): Entries => ({
    [`${prefix}/bin/python`]: "",
    [`${prefix}/conda-meta/python-3.13.1-h0.json`]: JSON.stringify({ extracted_package_dir: folder }),
    [`${folder}/bin/python`]: "",
  });

  test("is described through the copy in pixi's cache", () => {
    expect(discover(unpackedIn("/cache/python-3.13.1"))).toMatchObject({
      executable: `${prefix}/bin/python`,
      base: "/cache/python-3.13.1/bin/python",
      standsInFor: prefix,
    });
  });

  test("is passed over where that copy is the project's too", () => {
    expect(discover(unpackedIn("/work/app/cache"))).toMatchObject({
      executable: "/usr/bin/python3",
      notices: [expect.stringContaining("--python")],
    });
  });
});

describe("an interpreter that a checkout chose", () => {
  test("through a tool's file is not started unless it is a Python", () => {
    expect(discover({ "/work/app/.pdm-python": "/bin/sh", "/bin/sh": "" })).toMatchObject({
      executable: "/usr/bin/python3",
      notices: [expect.stringContaining("which is no Python")],
    });
  });

  const own = "/work/app/.venv/bin/python";
  const config = "/work/app/.venv/pyvenv.cfg";

  test("is described through its base outside the project", () => {
    expect(discover({ [own]: "", [config]: "home = /usr/bin" })).toMatchObject({
      executable: own,
      base: "/usr/bin/python3.11",
    });
  });

  test.each<[string, Entries, string?]>([
    ["no pyvenv.cfg", { [own]: "" }],
    ["a home in the project", { [own]: "", [config]: "home = /work/app/tools", "/work/app/tools/python": "" }],
    ["a relative home", { [own]: "", [config]: "home = ../../usr/bin" }],
    [
      "a home that links back",
      { [own]: "", [config]: "home = /tmp/l", "/tmp/l": { link: "/work/app" }, "/work/app/python": "" },
    ],
    ["a link into the outer checkout", { [own]: { link: "/work/x/python" }, "/work/x/python": "", "/work/.git/": "" }],
    ["a link to another program", { [own]: { link: "/bin/sh" }, "/bin/sh": "", [config]: "" }],
    ["a folder of the project on PATH", { "/work/app/bin/python": "" }, "/work/app/bin:/usr/bin"],
    ["the working folder on PATH", { "/work/app/python": "" }, ":/usr/bin"],
  ])("is passed over with %s, unless the project is to run anyway", (_, entries, PATH = "/usr/bin") => {
    expect(discover(entries, { variables: { PATH } })).toMatchObject({
      executable: "/usr/bin/python3",
      notices: [expect.stringContaining("--python")],
    });
    expect(discover(entries, { variables: { PATH }, trustsProject: true }).executable).toMatch(/^\/work\/app\//);
  });

  test("the folder of a system's script is not taken for a checkout", () => {
    expect(discover({ "/usr/bin/tool": "" }, { near: ["/usr/bin/tool"] }).executable).toBe("/usr/bin/python3");
  });

  test.each(["/", "/home/me"])("%s is not taken for a checkout", (cwd) => {
    const entries = { "/home/me/.git/": "", "/home/me/bin/python": "" };
    expect(discover(entries, { cwd, variables: { PATH: "/home/me/bin" } }).executable).toBe("/home/me/bin/python");
  });
});

describe("on Windows", () => {
  const base = "C:\\Program Files\\Python312\\python.exe";
  const entries = {
    [base]: "",
    "D:\\App\\pyproject.toml": "",
    "D:\\App\\.venv\\Scripts\\python.exe": "",
    "D:\\App\\.venv\\pyvenv.cfg":
      "\ufeffhome = C:\\Program Files\\Python312\r\ninclude-system-site-packages = False\r\n",
    "D:\\Other\\python.exe": "",
    "C:\\conda\\python.exe": "",
  };
  const tree = new MemoryTree(entries, { paths: win32, ignoresCase: true });
  const variables = { UserProfile: "C:\\Users\\me", Path: 'd:\\other;"C:\\Program Files\\Python312"' };

  test("a .venv keeps its interpreter in Scripts, and its settings as Notepad saves them", () => {
    expect(discoverInterpreter({ tree, variables, cwd: "D:\\App" }).choice).toEqual({
      executable: "D:\\App\\.venv\\Scripts\\python.exe",
      venv: { prefix: "D:\\App\\.venv", home: "C:\\Program Files\\Python312", includesSystemSites: false },
      base,
    });
  });

  test("Path may be quoted, and may name the project in another case", () => {
    expect(discoverInterpreter({ tree, variables, cwd: "D:\\Other" }).choice?.executable).toBe(base);
  });

  test("a conda environment keeps its interpreter at the top", () => {
    const { choice } = discoverInterpreter({
      tree,
      variables: { ...variables, CONDA_PREFIX: "C:\\conda" },
      cwd: "D:\\App",
    });
    expect(choice?.executable).toBe("C:\\conda\\python.exe");
  });
});
