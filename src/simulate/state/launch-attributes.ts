// The attributes of `sys` and `os` that belong to a launch, and so cannot come from the probe.

import type { Machine } from "./machine.js";
import { record } from "./records.js";
import { Table } from "./table.js";
import { Dict, PLAIN, Sequence, TRUTHY, type Value } from "./values.js";

function versionInfo({ interpreter }: Machine): Sequence {
  const version = new Sequence("tuple", [...interpreter.versionInfo], 0);
  version.fields = ["major", "minor", "micro", "releaselevel", "serial"];
  return version;
}

function environ({ launch, interpreter, watcher }: Machine): Dict {
  const { variables } = launch.environment;
  const get = (name: string) => {
    const value = variables[interpreter.platform === "win32" ? name.toUpperCase() : name];
    return typeof value === "string" ? value : undefined;
  };
  // They are never listed, so that an answer rests only on the variables that the program names.
  return new Dict(new Table(0, watcher).drawFrom({ get, keys: () => [] }));
}

function flags(machine: Machine): Value {
  const { optimize, isolated, noSite, noUserSite, ignoreEnvironment, inspect, safePath } = machine.launch.options;
  const numbers = {
    isolated,
    no_site: noSite,
    no_user_site: noUserSite,
    ignore_environment: ignoreEnvironment,
    inspect,
  };
  return record(machine, {
    optimize,
    safe_path: safePath,
    ...Object.fromEntries(Object.entries(numbers).map(([name, on]) => [name, Number(on)])),
  });
}

export const nativeState = new Map<string, (machine: Machine) => Value>([
  [
    "sys.path",
    ({ launch, watcher }) =>
      new Sequence(
        "list",
        launch.sysPath.map(({ path }) => path),
        0,
        watcher,
      ),
  ],
  ["sys.argv", ({ launch, watcher }) => new Sequence("list", [...launch.argv], 0, watcher)],
  ["sys.modules", ({ imports }) => new Dict(imports.modules)],
  ["sys.meta_path", ({ watcher }) => new Sequence("list", [TRUTHY, TRUTHY, TRUTHY], 0, watcher)],
  ["sys.version_info", versionInfo],
  ["sys.implementation", (machine) => record(machine, { name: "cpython", version: versionInfo(machine) })],
  ["sys.flags", flags],
  ["sys.maxsize", ({ interpreter }) => (/64|s390x/.test(interpreter.machine) ? Number.MAX_SAFE_INTEGER : PLAIN)],
  ["sys.platform", ({ interpreter }) => interpreter.platform],
  ["sys.executable", ({ interpreter }) => interpreter.executable],
  ["sys.prefix", ({ interpreter }) => interpreter.prefix],
  ["sys.exec_prefix", ({ interpreter }) => interpreter.prefix],
  ["sys.base_prefix", ({ interpreter }) => interpreter.basePrefix],
  ["sys.builtin_module_names", ({ interpreter }) => new Sequence("tuple", [...interpreter.builtinModules], 0)],
  ["os.environ", environ],
  ["builtins.__debug__", ({ launch }) => launch.options.optimize === 0],
  ["builtins.Ellipsis", () => TRUTHY],
]);
