import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { open } from "../../src/runtime/sealed/format.js";
import { type ExecuteOptions, mainspring } from "../support/cli.js";
import { type Files, project } from "../support/project.js";
import { newestPython, oldestAndNewest, pythons } from "../support/pythons.js";
import { installed, packed, runPlain, tryPack } from "./support.js";

const fixture = (name: string) => fileURLToPath(new URL(`../fixtures/sealed/${name}`, import.meta.url));
const keyFile = fixture("version-1.key");
const keyText = readFileSync(keyFile, "utf8").trim();
const key = Buffer.from(keyText, "hex");

function sealed(files: Files, words: readonly string[], python = newestPython): string {
  return packed(project(files), ["--seal", "--key-file", keyFile, ...words], { python }).archive;
}

function run(words: readonly string[], python = newestPython, options?: ExecuteOptions) {
  return mainspring(["run", "--python", python.path, ...words], { cwd: project(), ...options });
}

test.each(pythons)("an archive of format version 1 opens on 3.$minor", (python) => {
  const outcome = run(["--key-file", keyFile, fixture("version-1.pyz"), "Ada"], python);
  expect(outcome).toMatchObject({ status: 0, stdout: "Hello, Ada, from greeter.cli\n", stderr: "" });
});

test.each(pythons)("resources, metadata and listings are served on 3.$minor", (python) => {
  const files = {
    ...installed("colours", { "colours.py": "" }),
    "shop/__init__.py": "",
    "shop/text/hello.txt": "hello",
    "shop/name.txt": "shop",
    "shop/tax.py": "def rate(): return 7\n",
    "shop/cli.py": `import colours, importlib.metadata, inspect, pkgutil, sys, warnings
from importlib import resources
from . import tax
warnings.simplefilter("ignore")
print((resources.files("shop") / "text" / "hello.txt").read_text(), resources.read_text("shop", "name.txt"))
print(pkgutil.get_data("shop", "name.txt"), sorted(it.name for it in resources.files("shop").iterdir()))
print(importlib.metadata.version("Colours"), [it.name for it in pkgutil.iter_modules(sys.modules["shop"].__path__)])
print(inspect.getsource(tax.rate), end="")
print(resources.files("shop.text").joinpath("hello.txt").read_text() if sys.version_info >= (3, 10) else "hello")
`,
  };
  const { stdout, stderr } = run(["--key-file", keyFile, sealed(files, ["shop/cli.py"], python)], python);
  expect(stdout + stderr).toBe(`hello shop
b'shop' ['__init__.py', 'cli.py', 'name.txt', 'tax.py', 'text']
1.0 ['cli', 'tax']
def rate(): return 7
hello
`);
});

describe.each(oldestAndNewest)("on 3.$minor", (python) => {
  const methods = process.platform === "win32" ? ["spawn"] : ["spawn", "forkserver"];

  test.each(methods)("children by %s, and theirs, get the archive but no key, and nothing is written", (method) => {
    const archive = sealed(
      {
        "shop/__init__.py": "",
        "shop/tax.py": "RATE = 7\n",
        "shop/jobs.py": `import multiprocessing, os, sys
def work(depth):
    from .tax import RATE
    print(depth, RATE, [name for name, text in os.environ.items() if "${keyText}" in text], flush=True)
    if depth < 2:
        child = multiprocessing.get_context(sys.argv[1]).Process(target=work, args=[depth + 1])
        child.start()
        child.join()
if __name__ == "__main__":
    work(0)
`,
      },
      ["shop/jobs.py"],
      python,
    );
    const written = project();
    const env = {
      SHOP_KEY: keyText,
      COPY: keyText,
      TMPDIR: written,
      PYTHONPYCACHEPREFIX: written,
      PYTHONDONTWRITEBYTECODE: "",
    };
    const outcome = run(["--key-env", "SHOP_KEY", archive, method], python, { env, cwd: written });
    expect(outcome).toMatchObject({ status: 0, stdout: "0 7 []\n1 7 []\n2 7 []\n", stderr: "" });
    const names = readdirSync(written, { recursive: true, encoding: "utf8" });
    expect(names.filter((name) => /app\.pyz|shop|jobs|tax/.test(name))).toEqual([]);
  });

  test.each([[[]], [["--compile"]]])("tracebacks have true lines, in threads too, with %j", (options) => {
    const files = {
      "shop/__init__.py": "",
      "shop/tax.py": "def rate(text):\n\n    return int(text)\n",
      "shop/cli.py": `import sys, threading
from .tax import rate
thread = threading.Thread(target=rate, args=["in a thread"])
thread.start()
thread.join()
rate(sys.argv[0])
`,
    };
    const archive = sealed(files, [...options, "shop/cli.py"], python);
    const { status, stderr } = run(["--key-file", keyFile, archive], python);
    const frame = `File "${join(archive, "shop", "tax.py")}", line 3, in rate\n    return int(text)\n`;
    expect(status).toBe(1);
    expect(stderr.split(frame)).toHaveLength(3);
    expect(stderr).toContain('cli.py", line 6, in <module>\n    rate(sys.argv[0])\n');
    expect(stderr).not.toContain("mainspring sealed");
  });

  test("32 threads that import the same slow modules, 200 times over, see none half built", () => {
    const files = {
      "slow/__init__.py": "import time\ntime.sleep(0.002)\nREADY = True\n",
      "slow/first.py":
        "import time, tally\ntally.runs.append(__name__)\ntime.sleep(0.002)\nfrom .second import READY\n",
      "slow/second.py": "import time, tally\ntally.runs.append(__name__)\ntime.sleep(0.002)\nREADY = True\n",
      "tally.py": "runs = []\n",
      "race.py": `import sys, threading, tally
errors = []
def forget():
    for name in ["slow", "slow.first", "slow.second"]:
        sys.modules.pop(name, None)
barrier = threading.Barrier(32, forget)
def race():
    for _ in range(200):
        barrier.wait()
        try:
            import slow
            from slow.first import READY
            import slow.second
            assert READY and slow.READY and slow.second.READY
        except Exception as error:
            errors.append(error)
threads = [threading.Thread(target=race) for _ in range(32)]
for thread in threads: thread.start()
for thread in threads: thread.join()
print(errors, len(tally.runs))
`,
    };
    const outcome = run(["--key-file", keyFile, sealed(files, ["race.py"], python)], python);
    expect(outcome).toMatchObject({ stdout: "[] 400\n", stderr: "" });
  });
});

describe("refusals", () => {
  const original = readFileSync(fixture("version-1.pyz"));
  const flipped = (at: number) => Buffer.from(original.map((byte, index) => (index === at ? byte ^ 1 : byte)));

  test("no changed byte, cut or addition opens", () => {
    expect(open(original, key).kind).toBe("opened");
    const damaged = Array.from(original.keys()).flatMap((at) => [flipped(at), original.subarray(0, at)]);
    damaged.push(Buffer.concat([original, original.subarray(-8)]));
    expect(damaged.filter((bytes) => open(bytes, key).kind === "opened")).toEqual([]);
  });

  const header = original.indexOf("\n") + 1;
  test.each([
    ["the shebang", flipped(5), "changed after it was sealed"],
    ["the signature", flipped(header + 2), "damaged"],
    ["the version", flipped(header + 8), "format version 257"],
    ["the contents", flipped(header + 200), "changed after it was sealed"],
    ["the last byte", flipped(original.length - 1), "damaged"],
    ["half", original.subarray(0, original.length >> 1), "cut short"],
    ["all but the shebang", original.subarray(0, header), "cut short"],
    ["everything", original.subarray(0, 0), "cut short"],
  ])("damage to %s is refused before any code runs", (_, bytes, message) => {
    const archive = join(project({ "app.pyz": bytes }), "app.pyz");
    const outcome = run([archive], newestPython, { env: { MAINSPRING_KEY: keyText } });
    expect(outcome).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  });

  test.each([
    [[], {}, "needs a key"],
    [[], { MAINSPRING_KEY: "ab".repeat(32) }, "wrong key"],
    [[], { MAINSPRING_KEY: "hunter2" }, "holds no key"],
    [["--key-env", "UNSET"], {}, "is not set"],
    [["--key-file", "absent"], {}, "no such file"],
    [["--key-file", keyText], {}, "never taken from the command line"],
    [["--key-env", keyText], {}, "never taken from the command line"],
  ])("the key of %j %j is refused", (words, env, message) => {
    const { status, stdout, stderr } = run([...words, fixture("version-1.pyz")], newestPython, { env });
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/hunter2|[\da-f]{64}/);
  });

  test("a plain archive does not pass for a sealed one", () => {
    const { archive } = packed(project({ "app.py": "print('ran')\n" }), ["app.py"]);
    const outcome = run(["--key-file", keyFile, archive]);
    expect(outcome).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("not a sealed archive") });
  });

  test("plain Python and the other commands say what the file is", () => {
    expect(runPlain(fixture("version-1.pyz"))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("mainspring run"),
    });
    for (const command of ["explain", "profile"]) {
      const outcome = mainspring([command, "--python", newestPython.path, fixture("version-1.pyz")]);
      expect(outcome).toMatchObject({ status: 2, stderr: expect.stringContaining("is a sealed archive") });
    }
  });
});

test("a key file may be raw, base64, or saved by a Windows tool", () => {
  const file = join(project(), "key");
  for (const contents of [key, `${key.toString("base64")}\n`, Buffer.from(`\ufeff${keyText}\r\n`, "utf16le")]) {
    writeFileSync(file, contents);
    expect(run(["--key-file", file, fixture("version-1.pyz"), "Ada"]).status).toBe(0);
  }
});

test("sealing shows nothing of the program, and repeats its bytes but never a nonce", () => {
  const [first, again, other] = ["1", "1", "2"].map((text) =>
    readFileSync(sealed({ "recipe.py": text }, ["recipe.py"])),
  );
  const salt = (bytes = Buffer.alloc(0)) => bytes.subarray(bytes.indexOf("\n") + 19).toString("hex", 0, 32);
  expect(first?.includes("recipe")).toBe(false);
  expect(again).toEqual(first);
  expect(salt(other)).not.toBe(salt(first));
});

test("the key is not packed, even where it is asked for", () => {
  const root = project({ "app.py": "", "notes.txt": keyText });
  const { stdout } = tryPack(root, ["--seal", "--key-file", "notes.txt", "--include", "notes.txt", "app.py"]);
  expect(stdout).toMatch(/Left out\n +notes\.txt +secret: it is the key/);
});
