import { join } from "node:path";
import { expect, test } from "vitest";
import { check } from "../check/support.js";
import { execute } from "../support/cli.js";
import { type Files, project } from "../support/project.js";
import { newestPython } from "../support/pythons.js";
import { checkedWith, distribution, INSTALLED, pyproject, requires, venvWith, zipped } from "./support.js";

const WHEEL = "dist/shop-1.0-py3-none-any.whl";
const COMMANDS = "shop-1.0.dist-info/entry_points.txt";
const SOURCE = {
  "shop/__init__.py": "",
  "shop/cli.py": "import web\nfrom shop.tax import rates\n\ndef main():\n    pass\n",
  "shop/tax/__init__.py": "",
  "shop/tax/rates.py":
    'from pathlib import Path\nHERE = Path(__file__).parent\nRATES = (HERE / "rates.csv").read_text()\n',
  "shop/tax/rates.csv": "tea,7\n",
  "shop/plugins/gift.py": "",
  "shop/pages/cart.html": "",
};

const without = (files: Files, prefix: string) =>
  Object.fromEntries(Object.entries(files).filter(([name]) => !name.startsWith(prefix)));
const built = (files: Files, headers = requires("web")) =>
  distribution("shop", { [COMMANDS]: "[console_scripts]\nshop = shop.cli:main\n", ...files }, headers);
const BESIDE = {
  ...pyproject(["web"]),
  ...Object.fromEntries(Object.entries(SOURCE).map(([name, it]) => [`src/${name}`, it])),
};

async function checkedWheel(members: Files, around: Files = {}, installed = INSTALLED) {
  const result = await checkedWith(installed, { ...around, [WHEEL]: zipped(members) }, { paths: [WHEEL] });
  return { ...result, found: result.found.map((finding) => finding.replace(`${WHEEL}/`, "")) };
}

test("a whole wheel is clean, beside its source or not", async () => {
  expect(
    (await checkedWheel(built(SOURCE), { ...BESIDE, "src/shop/tests/test_tax.py": "", "src/shop/NOTES.md": "" })).found,
  ).toEqual([]);
  expect((await checkedWheel(built(SOURCE))).found).toEqual([]);
});

test.each([
  ["shop/tax/", "error module-not-found shop/cli.py:2", "src/shop/tax was left out of the wheel"],
  ["shop/tax/rates.py", "error module-not-found shop/cli.py:2", "src/shop/tax/rates.py was left out of the wheel"],
  [
    "shop/tax/rates.csv",
    "error missing-from-wheel shop/tax/rates.py:3",
    "src/shop/tax/rates.csv was left out of the wheel",
  ],
  [
    "shop/plugins/",
    "warning missing-from-wheel src/shop/plugins/gift.py:null",
    "src/shop/plugins/gift.py was left out of the wheel",
  ],
  [
    "shop/pages/",
    "warning missing-from-wheel src/shop/pages/cart.html:null",
    "src/shop/pages/cart.html was left out of the wheel",
  ],
])("without %s, it names what was left out", async (prefix, finding, cause) => {
  const { found, findings } = await checkedWheel(built(without(SOURCE, prefix)), BESIDE);
  expect([found, findings[0]?.cause]).toEqual([[finding], cause]);
});

test("the project's editable install does not make up for what is missing", async () => {
  const source = project(SOURCE);
  const editable = { ...INSTALLED, ...distribution("shop", { "shop.pth": `${source}\n` }) };
  const { found } = await checkedWheel(built({ "other.py": "import shop.tax\n", [COMMANDS]: "" }), {}, editable);
  expect(found).toEqual(["error undeclared-dependency other.py:1"]);
});

test.each([
  'import pkgutil\npkgutil.get_data("shop", "gone.txt")',
  'from importlib.resources import files\nfiles("shop").joinpath("gone.txt").read_bytes()',
  'import os\nwith open(os.path.join(os.path.dirname(__file__), "gone.txt")) as file:\n    pass',
])("data that the code reads is missed with no source tree: %#", async (code) => {
  const guarded = `try:\n    ${code.replaceAll("\n", "\n    ")}\nexcept OSError:\n    pass\n`;
  const { found } = await checkedWheel(built({ ...SOURCE, "shop/a.py": code, "shop/b.py": guarded }));
  expect(found).toEqual(["error missing-from-wheel shop/a.py:2"]);
});

test("a command that does not resolve is an error at its line", async () => {
  const { found } = await checkedWheel(built({ ...SOURCE, [COMMANDS]: "[console_scripts]\nshop = shop.cli:start\n" }));
  expect(found).toEqual([expect.stringMatching(/^error \S+ shop-1.0.dist-info\/entry_points.txt:2$/)]);
});

test("without a requirement, it fails as it does once pip has installed it", async () => {
  const { root, report, found } = await checkedWheel(built(SOURCE, []));
  expect(found).toEqual(["error undeclared-dependency shop/cli.py:1"]);
  const python = venvWith({});
  const pip = ["-m", "pip", "--python", python, "install", "--no-index", "--no-compile", join(root, WHEEL)];
  expect(execute(newestPython.path, pip).status).toBe(0);
  const real = report.modules.map(({ name }) =>
    execute(python, ["-c", `import ${name}`], { cwd: root }).status ? "fails" : "ok",
  );
  expect(report.modules.map(({ outcome }) => outcome.status)).toEqual(real);
});

test("what only a dependency brings is a warning, and a dependency that is not installed a note", async () => {
  const members = built({ ...SOURCE, "shop/urls.py": "import routing\n" });
  expect((await checkedWheel(members)).found).toEqual(["warning undeclared-dependency shop/urls.py:1"]);
  expect((await checkedWheel(built(SOURCE), {}, {})).found).toEqual(["note module-not-found shop/cli.py:1"]);
});

test.each<[string | Uint8Array, string]>([
  ["text", "it is not a zip archive, or it is damaged"],
  [zipped(built(SOURCE)).subarray(0, 300), "it is not a zip archive, or it is damaged"],
  [zipped(SOURCE), "it has 0 .dist-info folders"],
  [zipped(without(built(SOURCE), "shop-1.0.dist-info/METADATA")), "cannot read shop-1.0.dist-info/METADATA"],
  [zipped(built(SOURCE, requires("web >= "))), "the requirement 'web >=' is malformed"],
  [zipped(built({ [COMMANDS]: "[console_scripts]\nshop = shop cli\n" })), "its command 'shop' is 'shop cli'"],
])("a malformed wheel is refused with the cause: %#", (contents, cause) => {
  const { status, stderr } = check(project({ [WHEEL]: contents }), [WHEEL]);
  expect(status).toBe(2);
  expect(stderr).toContain(`${WHEEL}: `);
  expect(stderr).toContain(cause);
});

test("a member past the limit on sizes is not inflated", async () => {
  const bytes = Buffer.from(zipped(built({ ...SOURCE, "shop/big.py": "" })));
  // The size that the archive's index claims, which stands 22 bytes before the name.
  bytes.writeUInt32LE(2 ** 30, bytes.lastIndexOf("shop/big.py", bytes.lastIndexOf("shop-1.0.dist-info/RECORD")) - 22);
  const { findings } = await checkedWith(INSTALLED, { [WHEEL]: bytes }, { paths: [WHEEL] });
  expect(findings.map(({ message }) => message)).toEqual(["not checked: larger than the limit of 128 MiB"]);
});
