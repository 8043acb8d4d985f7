import { expect, test } from "vitest";
import { execute, mainspring } from "../support/cli.js";
import { expectSpecsOfPython } from "../support/environment.js";
import { project } from "../support/project.js";
import { oldestAndNewest } from "../support/pythons.js";

const MAKE_ARCHIVE = `
import importlib.util, marshal, struct, time, zipfile
SOURCE = b"NAME = 'a source that is longer than a word or two'\\n"
WHEN = (2020, 7, 2, 3, 4, 6)
stamp = lambda late, size: struct.pack("<III", 0, int(time.mktime((*WHEN, 0, 0, -1))) + late, size)
hashed = lambda flags, source: struct.pack("<I", flags) + importlib.util.source_hash(source)
HEADERS = {
    "fresh": stamp(1, len(SOURCE)), "late": stamp(2, len(SOURCE)), "resized": stamp(0, 1),
    "checked": hashed(3, SOURCE), "edited": hashed(3, b""), "unchecked": hashed(1, SOURCE), "stale": hashed(1, b""),
    "flagged": hashed(4, SOURCE), "package/__init__": hashed(1, b""), "foreign": hashed(1, SOURCE),
}
with zipfile.ZipFile("lib.zip", "w") as archive:
    for name, header in HEADERS.items():
        magic = b"\\0\\0\\r\\n" if name == "foreign" else importlib.util.MAGIC_NUMBER
        code = compile(b"OTHER = 1" if name == "stale" else SOURCE, name, "exec")
        archive.writestr(zipfile.ZipInfo(name + ".py", WHEN), SOURCE)
        archive.writestr(name + ".pyc", magic + header + marshal.dumps(code))
print(*(name.split("/")[0] for name in HEADERS))`;

test.each(oldestAndNewest)("in an archive, a valid .pyc wins over its source on 3.$minor", async ({ path: python }) => {
  const place = { cwd: project(), env: {} };
  const names = execute(python, ["-c", MAKE_ARCHIVE], place).stdout.trim().split(" ");
  place.env = { PYTHONPATH: `${place.cwd}/lib.zip` };
  expect(names).toHaveLength(10);
  await expectSpecsOfPython(python, names, place);
  const statusOf = (module: string) =>
    JSON.parse(mainspring(["explain", "--json", "--python", python, "-c", `from ${module} import OTHER`], place).stdout)
      .outcome.status;
  expect(statusOf("unchecked")).toBe("fails");
  expect(statusOf("stale")).not.toBe("fails");
});
