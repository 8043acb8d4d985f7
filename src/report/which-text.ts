import type { FoundModule, PlaceTried, SpecReport } from "../launch/which.js";
import type { Finding } from "../rules/finding.js";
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

/** The answer on the first line, then the search that led to it. `finding` tells why a name is missing. */
export function renderSpecReport(report: SpecReport, cwd: string, colors: Colors, finding?: Finding): string {
  const lines = [headline(report, cwd, colors)];
  if (finding) lines.push(`  ${colors.cyan("cause:")} ${printable(finding.cause)}`);
  if (finding?.remedy) lines.push(`  ${colors.green("help:")} ${printable(finding.remedy)}`);
  // A hook serves a few names of its own, so its silence says nothing.
  const tried = report.tried.filter(({ origin, result }) => origin !== "hook" || result !== "absent");
  for (const name of new Set(tried.map((place) => place.name))) {
    const places = tried.filter((place) => place.name === name);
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
