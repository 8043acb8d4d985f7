import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { project, writeFiles } from "../support/project.js";
import { briefly, CYCLE, check, checked, checkIn } from "./support.js";

describe("settings", () => {
  it.each([
    ['exlude = ["a"]', 'unknown key "exlude"; did you mean "exclude"?'],
    ['entry_points = ["a"]', 'did you mean "entry-points"?'],
    ['roots = "src"', "roots must be a list of strings"],
    ['roots = ["nowhere"]', '"nowhere", which is no folder'],
    ['entry-points = ["gone.py"]', 'entry-points has "gone.py"'],
    ['severity.circular-imports = "off"', 'did you mean "circular-import"?'],
    ['severity.circular-import = "warn"', 'did you mean "warning"?'],
    ["roots = [", "not valid TOML"],
  ])("refuse %s", (line, complaint) => {
    const { status, stderr, stdout } = check(project({ "pyproject.toml": `[tool.mainspring]\n${line}\n`, "a.py": "" }));
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toContain(complaint);
  });

  it("set severities, the innermost project first", async () => {
    const broken = "from os import nope\n";
    const { found, report } = await checked({
      "pyproject.toml": '[tool.mainspring.severity]\nname-not-found = "note"\n',
      "a.py": broken,
      "inherits/pyproject.toml": "",
      "inherits/b.py": broken,
      "quiet/pyproject.toml": '[tool.mainspring.severity]\nname-not-found = "off"\n',
      "quiet/c.py": broken,
    });
    expect(found).toEqual(["note name-not-found a.py:1", "note name-not-found inherits/b.py:1"]);
    expect(report.suppressed.ignored).toBe(1);
  });
});

describe("ignore comments", () => {
  it.each([
    ["from os import nope  # mainspring: ignore[name-not-found]", 0],
    ["from os import nope  # noqa # mainspring: ignore[syntax-error, name-not-found]", 0],
    ["from os import nope  # mainspring: ignore", 0],
    ["from os import (  # mainspring: ignore[name-not-found]\n    nope,\n)", 0],
    ["from os import (\n    nope,  # mainspring: ignore[name-not-found]\n)", 0],
    ["from os import nope  # mainspring: ignore[circular-import]", 1],
    ["from os import nope  # mainspring: ignore [circular-import]", 1],
    ["from os import nope  # mainspring: ignore(circular-import)", 1],
    ["from os import nope  # mainspring: ignore: circular-import", 1],
    ["from os import nope  # mainspring: ignore (circular-import, name-not-found)", 0],
    ["from os import nope  # mainspring: ignore (the vendor knows)", 0],
    ['from os import nope; x = "# mainspring: ignore"', 1],
    ['x = """\n# mainspring: ignore"""; from os import nope', 1],
    ["x = = 1  # mainspring: ignore[syntax-error]", 0],
    ["from os import (sep)  # mainspring: ignore\nfrom os import nope", 2],
  ])("in %j leave %i findings, and the outcome as it is", async (source, count) => {
    const { report } = await checked({ "a.py": `${source}\n` });
    expect(report.findings).toHaveLength(count);
    expect(report.modules[0]?.outcome.status).toBe("fails");
  });

  it("count on any import of a cycle", async () => {
    const cart = CYCLE["shop/cart.py"].replace("\n", "  # mainspring: ignore[circular-import]\n");
    expect((await checked({ ...CYCLE, "shop/cart.py": cart })).found).toEqual([]);
  });

  it("on one import of a missing package do not hide the others", async () => {
    const { found } = await checked({
      "a.py": "import absent_one  # mainspring: ignore\n",
      "b.py": "import absent_one\n",
    });
    expect(found).toEqual(["warning module-not-found b.py:1"]);
  });

  it("get a warning if they name an unknown rule or excuse nothing", async () => {
    const { found, report } = await checked({
      "a.py": "import os  # mainspring: ignore\nfrom os import nope  # mainspring: ignore[name-not-fuond]\n",
    });
    expect(found).toEqual([
      "error name-not-found a.py:2",
      "warning unused-ignore a.py:1",
      "warning unused-ignore a.py:2",
    ]);
    expect(report.findings[2]?.remedy).toBe('did you mean "name-not-found"?');
  });

  it("get none where the check could not tell", async () => {
    const ignored = (line: string) => `${line}  # mainspring: ignore\n`;
    const root = project({
      ...CYCLE,
      "shop/tax.py": CYCLE["shop/tax.py"].replace("\n", "  # mainspring: ignore[circular-import]\n"),
      "a.py": ignored("import absent_one"),
      "b.py": ignored("import absent_one"),
      "c.py": ignored("from os import nope") + ignored("from os import neither"),
    });
    expect((await checkIn(root)).findings).toEqual([]);
    expect((await checkIn(root, { paths: ["shop/tax.py"] })).findings).toEqual([]);
  });
});

describe("the command line", () => {
  const files = { "a.py": "from os import nope\n", "old/b.py": "import os.gone\n" };

  it("turns rules off and leaves files out, with no pyproject.toml", () => {
    const root = project(files);
    const rulesWith = (...words: string[]) =>
      check(root, ["--format", "concise", ...words]).stdout.match(/(?<=error\[)[\w-]+/g);
    expect(rulesWith("--ignore", "name-not-found")).toEqual(["module-not-found"]);
    expect(rulesWith("--exclude", "old/")).toEqual(["name-not-found"]);
    expect(check(root, ["--ignore", "name-not-found,module-not-found"]).status).toBe(0);
  });

  it("refuses an unknown rule", () => {
    expect(check(project(files), ["--ignore", "name-not-fuond"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('did you mean "name-not-found"?'),
    });
  });
});

describe("the baseline", () => {
  const file = "mainspring-baseline.json";
  const withBaseline = () => {
    const root = project({ ...CYCLE, "pyproject.toml": "", "lib.py": "import absent_one\n" });
    expect(check(root, ["--write-baseline"]).status).toBe(0);
    return root;
  };

  it("holds when lines move and the project does, and lets new findings through", async () => {
    const baseline = readFileSync(join(withBaseline(), file));
    const moved = `# A comment.\r\n\r\n${CYCLE["shop/tax.py"]}`;
    const root = project({
      ...CYCLE,
      [file]: baseline,
      "shop/tax.py": moved,
      "other.py": "import absent_one\n",
      "new.py": "from os import nope\n",
    });
    const report = await checkIn(root);
    expect(briefly(report, root)).toEqual(["error name-not-found new.py:1"]);
    expect(report.suppressed.baseline).toBe(2);
    expect((await checkIn(root, { baseline: false })).findings).toHaveLength(3);
  });

  it("warns of an entry that excuses nothing, unless its file was not checked", async () => {
    const root = withBaseline();
    writeFiles(root, { "shop/cart.py": "class Cart:\n    pass\n" });
    const report = await checkIn(root);
    expect(briefly(report, root)).toEqual([`warning unused-ignore ${file}:10`]);
    expect(report.findings[0]?.notes).toEqual(["circular-import in shop/tax.py: from shop.cart import Cart"]);
    expect((await checkIn(root, { paths: ["lib.py"] })).findings).toEqual([]);
  });

  it("keeps the entries of other paths when it is written for one", () => {
    const root = withBaseline();
    writeFiles(root, {
      "shop/cart.py": "class Cart:\n    pass\n",
      "shop/new.py": "from os import nope\nimport absent_one\n",
    });
    check(root, ["--write-baseline", "shop"]);
    const { findings } = JSON.parse(readFileSync(join(root, file), "utf8"));
    expect(findings.map(({ code }: { code: string }) => code)).toEqual(["absent_one", "from os import nope"]);
  });

  it("does not excuse a warning that has become an error", async () => {
    const root = withBaseline();
    writeFiles(root, { "__main__.py": "import lib\n" });
    expect(briefly(await checkIn(join(root)), root)).toEqual(["error module-not-found lib.py:1"]);
  });

  it.each(["utf8", "utf16le"] as const)("reads the same in %s with a byte-order mark and CRLF", async (encoding) => {
    const root = withBaseline();
    const text = readFileSync(join(root, file), "utf8").replaceAll("\n", "\r\n");
    writeFiles(root, { [file]: Buffer.from(`\ufeff${text}`, encoding) });
    expect((await checkIn(join(root, "shop"))).findings).toEqual([]);
  });

  it.each([
    ["{", "not JSON"],
    ["<<<<<<< ours\n", "merge conflict"],
    ['{"version": 2, "findings": []}', "needs a later mainspring"],
    ['{"version": 1, "findings": [7]}', "finding 1 is malformed"],
  ])("refuses %j", async (text, complaint) => {
    await expect(checkIn(project({ [file]: text }))).rejects.toThrow(complaint);
  });

  it("must exist if it is named, and is never written over another kind of file", () => {
    const root = project(CYCLE);
    expect(check(root, ["--baseline", "old.json"]).stderr).toContain("there is no baseline");
    expect(check(root, ["--write-baseline", "--baseline", "shop/tax.py"]).status).toBe(2);
    expect(readFileSync(join(root, "shop/tax.py"), "utf8")).toBe(CYCLE["shop/tax.py"]);
  });
});
