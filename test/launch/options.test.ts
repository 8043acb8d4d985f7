import { describe, expect, test } from "vitest";
import { execute } from "../support/cli.js";
import { launchOf } from "../support/environment.js";
import { project } from "../support/project.js";
import { pythons } from "../support/pythons.js";

const REPORT = `import json, os, sys
lazy = getattr(sys, "get_lazy_imports", lambda: "normal")()
print(json.dumps([sys.warnoptions, lazy, sys.version_info < (3, 11) or os.__spec__.origin == "frozen"]))`;

const LAUNCHES: [flags: string, env: Record<string, string>][] = [
  ["-X dev -bb -W error -W ignore -W error", { PYTHONWARNINGS: "once,,ignore" }],
  ["-E -b", { PYTHONWARNINGS: "error", PYTHON_LAZY_IMPORTS: "wrong", PYTHONHOME: "/nowhere" }],
  ["-X lazy_imports=all -X frozen_modules=off", {}],
  ["-s", { PYTHON_LAZY_IMPORTS: "all", PYTHON_FROZEN_MODULES: "off" }],
  ["-X lazy_imports=normal -X frozen_modules", { PYTHON_LAZY_IMPORTS: "all", PYTHON_FROZEN_MODULES: "off" }],
  ["-X lazy_imports=none", {}],
  ["-X lazy_imports=all", { PYTHON_LAZY_IMPORTS: "none" }],
  ["-X frozen_modules=no", {}],
  ["-s", { PYTHON_FROZEN_MODULES: "no" }],
  ["-s", { PYTHONHOME: "/nowhere" }],
];

describe.each(pythons)("flags and variables on 3.$minor", ({ path: python }) => {
  test.each(LAUNCHES)("%s with %j", async (flags, env) => {
    const words = [...flags.split(" "), "-c", REPORT];
    const place = { cwd: project(), env };
    const { main, options } = await launchOf(python, words, place);
    const { status, stdout, stderr } = execute(python, words, place);
    expect(main.kind === "refused", stderr).toBe(status !== 0);
    if (main.kind === "refused") expect(stderr).toContain(main.message.replace("Fatal Python error: ", ""));
    else expect([options.warnings, options.lazyImports, options.usesFrozenModules]).toEqual(JSON.parse(stdout));
  });
});
