import { expect, test } from "vitest";
import { isPosix, startMainspring } from "../support/processes.js";
import { project, writeFiles } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

const watch = ["run", "--watch", "--python", newestPython.path];

test.runIf(isPosix)(
  "restarts a running program for a file that it imported at run time, and for no other",
  async () => {
    const cwd = project({
      "main.py":
        "import sys, time\nprint('value', __import__(sys.stdin.readline().strip()).VALUE, flush=True)\ntime.sleep(600)",
      "plugin.py": "VALUE = 1",
      "unused.py": "",
    });
    const { child, shows, closed, output } = startMainspring([...watch, "main.py"], {
      cwd,
      env: { PYTHONDONTWRITEBYTECODE: "" },
    });
    child.stdin.write("plugin\n");
    await shows("value 1");
    writeFiles(cwd, { "unused.py": "pass", "plugin.py": "VALUE = 2" });
    await shows("plugin.py changed");
    child.stdin.write("plugin\n");
    await shows("value 2");
    child.kill("SIGTERM");
    expect(await closed).toEqual({ status: null, signal: "SIGTERM" });
    expect(output().match(/changed/g)).toHaveLength(1);
  },
);

test.runIf(isPosix)("waits after a failure, until an edit or a new file mends it", async () => {
  const cwd = project({ "main.py": "def (" });
  const { child, shows, closed } = startMainspring([...watch, "main.py"], { cwd });
  await shows("exited with 1");
  writeFiles(cwd, { "main.py": "try:\n    import helper\nexcept ImportError:\n    raise SystemExit(4)" });
  await shows("exited with 4");
  writeFiles(cwd, { "helper.py": "print('helped')" });
  await shows("exited with 0");
  child.kill("SIGINT");
  expect(await closed).toEqual({ status: null, signal: "SIGINT" });
});
