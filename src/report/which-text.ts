import type { FoundModule, PlaceTried, SpecReport } from "../launch/which.js";
import { type Colors, displayPath, printable } from "./terminal.js";

const LOADERS: Readonly<Record<FoundModule["loader"], string>> = {
  "built-in": "built into the interpreter",
  frozen: "frozen into the interpreter",
  source: "",
  sourceless: "bytecode without source",
  extension: "extension module",
  namespace: "namespace package: no __init__.py",
};

const FINDERS: Partial<Record<PlaceTried["origin"], string>> = {
  "sys.modules": "modules loaded at start-up",
  "built-in": "built-in modules",
  frozen: "frozen modules",
};

const RESULTS: Readonly<Record<PlaceTried["result"], string>> = {
  found: "found ",
  portion: "folder",
  absent: "no    ",
  unknown: "?     ",
};

/** The answer on the first line, then the search that led to it. */
export function renderSpecReport(report: SpecReport, cwd: string, colors: Colors): string {
  const lines = [headline(report, cwd, colors)];
  for (const name of new Set(report.tried.map((place) => place.name))) {
    const places = report.tried.filter((place) => place.name === name);
    lines.push("", `tried for ${printable(name)}:`, ...places.map((place) => placeLine(place, cwd, colors)));
  }
  if (report.hidden.length > 0) {
    lines.push("", colors.yellow("hidden:"), ...report.hidden.map((module) => `  ${describe(module, cwd, colors)}`));
  }
  if (report.notes.length > 0)
    lines.push("", ...report.notes.map((note) => `${colors.cyan("note:")} ${printable(note)}`));
  return `${lines.join("\n")}\n`;
}

function headline({ name, status, spec, message }: SpecReport, cwd: string, colors: Colors): string {
  if (spec) return `${colors.bold(printable(name))}: ${describe(spec, cwd, colors)}`;
  const label = status === "missing" ? colors.red("ModuleNotFoundError") : colors.yellow("unknown");
  return `${label}: ${printable(message ?? "")}`;
}

function describe({ loader, file, submoduleSearchLocations }: FoundModule, cwd: string, colors: Colors): string {
  const places = (file ? [file] : (submoduleSearchLocations ?? [])).map((path) => displayPath(path, cwd)).join(", ");
  const kind = LOADERS[loader];
  return places && kind ? `${places} ${colors.dim(`(${kind})`)}` : places || kind;
}

function placeLine({ origin, path, result }: PlaceTried, cwd: string, colors: Colors): string {
  const where = path === null ? FINDERS[origin] : `${displayPath(path, cwd)} ${colors.dim(`(${origin})`)}`;
  const paint = result === "found" ? colors.green : result === "absent" ? colors.dim : colors.yellow;
  return `  ${paint(RESULTS[result])}  ${where}`;
}
