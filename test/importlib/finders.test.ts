import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { resolveName } from "../../src/importlib/resolve.js";
import { searchPathOf } from "../../src/launch/create.js";
import { execute } from "../support/cli.js";
import { expectSpecsOfPython, launchOf } from "../support/environment.js";
import { project } from "../support/project.js";
import { pythons } from "../support/pythons.js";

const empty = (...names: string[]) => Object.fromEntries(names.map((name) => [name, new Uint8Array()]));

describe.each(pythons)("on 3.$minor", ({ path: python }) => {
  test("each name finds what find_spec finds", async () => {
    const root = project({
      ...empty("plain.py", "both.py", "both/__init__.py", "both/sub.py", "bare.py", "bare/x.py", "Upper.py"),
      ...empty("native.py", "native.so", "compiled.pyc", "paired.py", "paired.pyc", "folder.py/x", "größe.py"),
      ...empty("spread/a.py", "lib/spread/b.py", "spread/deep/c.py", "loses/x.py", "lib/loses.py", "stub.pyi"),
      ...empty("sys.py", "zipimport.py", "runpy.py", "colorsys.py", "only/__pycache__/x.pyc", "odd/__init__.py/x"),
      "lib.zip": zipSync(
        empty(
          "zmod.py",
          "zpkg/__init__.py",
          "zpkg/m.py",
          "listed/",
          "listed/m.py",
          "implied/m.py",
          "spread/",
          "spread/z.py",
          "zext.so",
          "sub/inner.py",
        ),
      ),
    });
    symlinkSync("both", join(root, "linked"));
    symlinkSync("gone.py", join(root, "dangling.py"));
    const names = `plain both both.sub both.none bare bare.x Upper upper native compiled paired folder größe spread
      spread.a spread.b spread.z spread.deep.c loses stub sys zipimport runpy colorsys only odd linked linked.sub
      dangling zmod zpkg zpkg.m listed listed.m implied zext inner plain.x email.mime.text _csv none.at.all`;
    const env = { PYTHONPATH: "lib:lib.zip:lib.zip/sub:missing:plain.py" };
    await expectSpecsOfPython(python, names.split(/\s+/), { cwd: root, env });
  });

  test("a zip64 archive is seen only by the versions that can read it", async () => {
    const root = project();
    const code = `import zipfile\nzipfile.ZIP_FILECOUNT_LIMIT = 0\nwith zipfile.ZipFile("big.zip", "w") as z: z.writestr("m.py", "")`;
    execute(python, ["-c", code], { cwd: root });
    await expectSpecsOfPython(python, ["m"], { cwd: root, env: { PYTHONPATH: "big.zip" } });
  });

  test("-X frozen_modules=off lets a file shadow what was frozen", async () => {
    const root = project(empty("runpy.py"));
    const launch = await launchOf(python, ["-X", "frozen_modules=off", "-c", ""], { cwd: root });
    const { lookup } = resolveName(launch.startup.finder, "runpy", searchPathOf(launch));
    expect(lookup).toMatchObject({ spec: { origin: join(root, "runpy.py") } });
  });
});
