import { describe, expect, it } from "vitest";
import { project } from "../support/project.js";
import { briefly, check, checked, checkIn, UNDECIDED } from "./support.js";

const files = { "a.py": UNDECIDED, "b.py": "import a\n", "c.py": "" };

describe("undecided modules", () => {
  it("are counted in the text, with one reason at the project's line", () => {
    const { stdout, status } = check(project(files));
    expect(status).toBe(0);
    expect(stdout).toMatch(/^unknown: a\.py:3: could not tell .*\n {2}this leaves undecided: a, b\n/);
    expect(stdout).toMatch(/--execute.*\nChecked 3 modules and 0 entry points: no errors; 2 modules undecided\.\n$/);
  });

  it("are counted in every other format, and are no finding there", () => {
    const root = project(files);
    const as = (format: string) => check(root, ["--format", format]);
    expect(as("concise")).toMatchObject({ stdout: "", stderr: expect.stringContaining("2 modules undecided") });
    expect(as("github").stdout).toMatch(/^::notice title=[^:]*::2 modules undecided%0Anote: a\.py:3: .*\n$/);
    expect(JSON.parse(as("json").stdout)).toMatchObject({
      findings: [],
      undecided: [{ line: 3, modules: ["a", "b"] }],
    });
    expect(JSON.parse(as("sarif").stdout).runs).toMatchObject([
      { results: [], properties: { undecided: { modules: 2 } } },
    ]);
  });

  it("fail the check under --strict, or by the setting", async () => {
    expect(check(project(files), ["--strict"]).status).toBe(1);
    expect(check(project({ "c.py": "" }), ["--strict"]).status).toBe(0);
    const { found } = await checked({ ...files, "pyproject.toml": "[tool.mainspring]\nstrict = true\n" });
    expect(found).toEqual(["error undecided a.py:3"]);
  });

  it("can be accepted by a comment or by the baseline", async () => {
    const commented = { "a.py": UNDECIDED.replace("nope", "nope  # mainspring: ignore[undecided]") };
    expect((await checked(commented, { strict: true })).found).toEqual([]);
    const root = project(files);
    expect(check(root, ["--strict", "--write-baseline"]).status).toBe(0);
    expect(briefly(await checkIn(root), root)).toEqual([]);
  });
});
