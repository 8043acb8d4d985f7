// `.python-version`, for those who do not use pyenv's shims.
import type { MinorVersion } from "../syntax/version.js";
import { type Candidate, interpretersOf, interpretersOnPath, type Shell, versionIn } from "./on-path.js";
import { venvOf } from "./venv.js";
import { versionsIn } from "./version-managers.js";
import { OLDEST_MINOR } from "./versions.js";

export interface Pin {
  readonly file: string;
  readonly version: string;
  readonly minor: MinorVersion;
}

/** Undefined too where PATH leads to a venv, or to a version manager that has been told what to use here. */
export function pinOf(shell: Shell, projects: readonly string[]): Pin | undefined {
  const { tree } = shell;
  const files = projects.map((folder) => tree.paths.join(folder, ".python-version"));
  const file = files.find((it) => tree.kindOf(it) === "file");
  const version = file && versionIn(versionsIn(shell, file)[0] ?? "");
  if (!version) return undefined;
  const [first] = interpretersOnPath(shell, []);
  if (first && (!first.isDefault || venvOf(tree, first.executable))) return undefined;
  return { file, version, minor: Number.parseInt(version.slice("3.".length), 10) };
}

export function* pinnedInterpreters(shell: Shell, { version, minor }: Pin): Generator<Candidate> {
  if (minor < OLDEST_MINOR) return;
  for (const executable of interpretersOf(shell, version)) yield { executable, why: "the version in .python-version" };
}

/** What to say where no interpreter was found by the pin, and the one in use is of version `used`. */
export function noticesOfUnmet(pin: Pin, used: MinorVersion, earlier: readonly string[]): string[] {
  // A version manager's notice may have said as much.
  if (pin.minor === used || earlier.some((notice) => notice.includes(`Python ${pin.version}`))) return [];
  const fault = pin.minor < OLDEST_MINOR ? "too old for mainspring" : "not installed";
  return [`${pin.file} asks for Python ${pin.version}, which is ${fault}, so 3.${used} is used`];
}
