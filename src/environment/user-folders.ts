// Where programs keep a user's settings, data and caches.
import { isWindows } from "../files/paths.js";
import { homeFolder, type Surroundings, variable } from "./variables.js";

const USER_FOLDERS = {
  cache: { xdg: "XDG_CACHE_HOME", posix: ".cache", darwin: "Library/Caches" },
  config: { xdg: "XDG_CONFIG_HOME", posix: ".config", darwin: "Library/Application Support" },
  data: { xdg: "XDG_DATA_HOME", posix: ".local/share", darwin: "Library/Application Support" },
} as const;

/** By the XDG specification, which some tools follow on macOS too. */
export function xdgFolder(
  surroundings: Surroundings,
  kind: keyof typeof USER_FOLDERS,
  system: "posix" | "darwin" = "posix",
): string {
  const { paths } = surroundings.tree;
  const chosen = variable(surroundings, USER_FOLDERS[kind].xdg);
  return chosen && paths.isAbsolute(chosen) ? chosen : paths.join(homeFolder(surroundings), USER_FOLDERS[kind][system]);
}

/** An application's folder as `platformdirs` has it. `onWindows` starts from the user's AppData. */
export function userFolder(
  surroundings: Surroundings,
  kind: keyof typeof USER_FOLDERS,
  name: string,
  onWindows = `Local/${name}`,
): string {
  const { paths } = surroundings.tree;
  if (isWindows(paths)) return paths.join(homeFolder(surroundings), "AppData", onWindows);
  return paths.join(xdgFolder(surroundings, kind, process.platform === "darwin" ? "darwin" : "posix"), name);
}
