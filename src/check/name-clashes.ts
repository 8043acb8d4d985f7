// The finding for two tests that pytest would import under one name.
import type { PlatformPath } from "node:path";
import { type CheckFinding, plainFinding } from "./report.js";
import type { NameClash } from "./subjects/tests.js";

export function clashFinding(paths: PlatformPath, cwd: string, { file, name, earlier }: NameClash): CheckFinding {
  const isSameFileName = paths.basename(file, ".py") === name;
  return plainFinding({
    rule: "shadowed-module",
    severity: "error",
    file,
    line: 1,
    message: isSameFileName
      ? `import file mismatch: imported module '${name}' is not the test file we want to collect`
      : `the package '${name}' that is already imported is not the one that holds this test`,
    cause: `pytest collects all tests in one interpreter, and has imported '${name}' for ${paths.relative(cwd, earlier)}`,
    remedy: "rename one of the two, or add --import-mode=importlib to pytest's addopts",
  });
}
