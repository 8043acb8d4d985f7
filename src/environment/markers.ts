// Whether a requirement applies to an interpreter: its marker, and ranges such as `requires-python`.
import { satisfies, valid, validRange } from "@renovatebot/pep440";
import type { MinorVersion } from "../syntax/version.js";
import type { Interpreter } from "./environment.js";
import { type Marker, type MarkerOperand, normalisedName } from "./requirements.js";

/** The values of the marker variables. One that is left out may have any value. */
export type MarkerValues = Readonly<Record<string, string | undefined>>;

const SYSTEMS: MarkerValues = { linux: "Linux", darwin: "Darwin", win32: "Windows" };
const LAST_PATCH = 99;

export function markerValuesOf({ versionInfo, platform, machine, minor }: Interpreter): MarkerValues {
  const version = versionInfo.slice(0, 3).join(".");
  return {
    ...markerValuesFor(minor),
    python_full_version: version,
    implementation_version: version,
    sys_platform: platform,
    platform_system: SYSTEMS[platform],
    platform_machine: machine,
    os_name: platform === "win32" ? "nt" : "posix",
  };
}

/** For the latest CPython 3.`minor`, on any platform. */
export function markerValuesFor(minor: MinorVersion): MarkerValues {
  return {
    python_version: `3.${minor}`,
    python_full_version: `3.${minor}.${LAST_PATCH}`,
    implementation_name: "cpython",
    platform_python_implementation: "CPython",
    python_implementation: "CPython",
  };
}

/** False only if the marker surely does not hold. */
export function mayHold(marker: Marker | undefined, values: MarkerValues): boolean {
  if (!marker) return true;
  if (marker.kind !== "compare") {
    const holds = (operand: Marker) => mayHold(operand, values);
    return marker.kind === "and" ? marker.operands.every(holds) : marker.operands.some(holds);
  }
  const isExtra = [marker.left, marker.right].some((side) => "variable" in side && side.variable === "extra");
  const textOf = (side: MarkerOperand) =>
    "variable" in side ? values[side.variable] : isExtra ? normalisedName(side.text) : side.text;
  const [left, right] = [textOf(marker.left), textOf(marker.right)];
  return left === undefined || right === undefined || compare(left, marker.operator, right);
}

function compare(left: string, operator: string, right: string): boolean {
  if (operator.endsWith("in")) return right.includes(left) === (operator === "in");
  if (valid(left) && validRange(operator + right)) return satisfies(left, operator + right, { prereleases: true });
  return left === right ? operator !== "!=" && operator.endsWith("=") : operator === "!=";
}

/** Whether a version such as "3.13.1" is in a range, in PEP 440's spelling or Poetry's. Undefined if that is malformed. */
export function allowsPython(range: string, version: string): boolean | undefined {
  const alternatives = range.split(/\|\|?/).map((alternative) => clausesOf(alternative).join(","));
  if (!alternatives.every((alternative) => alternative === "" || validRange(alternative))) return undefined;
  return alternatives.some((alternative) => satisfies(version, alternative, { prereleases: true }));
}

/** Whether the range has any release of 3.`minor`. */
export function allowsMinor(range: string, minor: MinorVersion): boolean | undefined {
  const named = range.match(new RegExp(String.raw`\b3\.${minor}\.\d+`, "g")) ?? [];
  const answers = [`3.${minor}.0`, `3.${minor}.${LAST_PATCH}`, ...named].map((it) => allowsPython(range, it));
  return answers.includes(true) || answers[0];
}

function clausesOf(range: string): string[] {
  const clauses = range.replace(/([<>=~^])\s+/g, "$1").split(/[\s,]+/);
  return clauses.flatMap((clause) => {
    const [, operator = "", version = ""] = /^([<>=!~^]*)(.*)$/.exec(clause) ?? [];
    const [major, minor] = version.split(".");
    if (clause === "" || clause === "*") return [];
    if (operator === "^" || operator === "~") {
      return [`>=${version}`, operator === "~" && minor ? `==${major}.${minor}.*` : `==${major}.*`];
    }
    if (operator === "") return /^\d+(\.\d+)?$/.test(version) ? `==${version}.*` : `==${version}`;
    // Installers forgive `>=3.6.*`, which old projects have.
    return /^[<>]/.test(operator) ? clause.replace(/\.\*$/, "") : clause;
  });
}
