// Real wheels from PyPI, held against what CPython and an installer make of them.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { unzipSync, zipSync } from "fflate";
import type { CheckReport } from "../../src/check/report.js";
import { command, holdTarget, printFigure, scratchFolder, sideBySide } from "../measure.js";
import { checkCommand, environment, output, realFailures, reportOf, tool, writeFiles } from "./tools.js";

/** Some work on 3.9 and on 3.13, some have left 3.9 behind, and one is older than 3.13. */
const RELEASES = [
  "anyio==4.12.0",
  "click==8.3.1",
  "feedparser==6.0.10",
  "flask==3.1.2",
  "httpx==0.28.1",
  "markdown-it-py==4.0.0",
  "pytest==9.0.2",
  "requests==2.32.5",
  "rich==14.2.0",
  "starlette==0.50.0",
];

type Members = Record<string, Uint8Array>;

interface Release {
  readonly wheel: string;
  readonly members: Members;
  /** Its code alone, with no `requires-python` to keep any version out. */
  readonly source: string;
  /** With its dependencies, by minor version. */
  readonly pythons: Readonly<Record<9 | 13, string>>;
}

export async function compareOnPackages(): Promise<void> {
  const releases = RELEASES.map(download);
  const total = (counts: number[]) => counts.reduce((sum, count) => sum + count, 0);
  console.log("\n  --python-version beside the real interpreter:");
  const onVersions = releases.flatMap(versionDisagreements);
  holdTarget("modules on which they disagree", total(onVersions), "", { atMost: 0 });
  console.log("\n  check x.whl beside an install into a new venv:");
  const onWheels = releases.flatMap((it) => mutantsOf(it).map((mutant) => wheelDisagreements(it, mutant)));
  holdTarget("modules on which they disagree", total(onWheels), "", { atMost: 0 });
  console.log("\n  errors and warnings in the wheels as they are, on a Python that they support:");
  holdTarget("errors", total(releases.map(errorsIn)), "", { atMost: 0 });
  console.log("\n  --python-version all, against a plain check:");
  const ratios: number[] = [];
  for (const release of releases) ratios.push(await costOfAll(release));
  holdTarget("the highest ratio", Math.max(...ratios), "x", { atMost: 2 });
}

function download(requirement: string): Release {
  const [folder, source] = [scratchFolder(), scratchFolder()];
  output([tool("pip"), "download", "--quiet", "--no-deps", "--only-binary", ":all:", "--dest", folder, requirement]);
  const wheel = join(folder, readdirSync(folder)[0] ?? "");
  const members = Object.fromEntries(
    Object.entries(unzipSync(readFileSync(wheel))).filter(([name]) => !name.endsWith("/")),
  );
  writeFiles(source, Object.fromEntries(Object.entries(members).filter(([name]) => !name.includes(".dist-info/"))));
  // For 3.9, the last release that supports it brings the dependencies; the code in the working folder hides its own.
  const pythons = { 9: environment(9, [requirement.replace("==", "<=")]), 13: environment(13, [requirement]) };
  return { wheel, members, source, pythons };
}

const labelOf = ({ wheel }: Release) => basename(wheel).split("-", 2).join(" ");
const importable = ({ modules }: CheckReport) =>
  modules.map(({ name }) => name).filter((name) => !name.endsWith("__main__"));

function printAgreement(label: string, modules: readonly string[], failing: number, wrong: readonly string[]): number {
  const remark = `modules, ${failing} fail${wrong.length > 0 ? `; we differ on ${wrong.slice(0, 5).join(", ")}` : ""}`;
  printFigure(label, modules.length, "", remark);
  return wrong.length;
}

/** Each way round. Left out are the modules that neither can import, for want of an extra or a platform. */
function versionDisagreements(release: Release): number[] {
  const { source, pythons } = release;
  const reports = {
    9: reportOf(pythons[13], source, "--python-version", "3.9"),
    13: reportOf(pythons[9], source, "--python-version", "3.13"),
  };
  const all = importable(reports[9]);
  const real = { 9: realFailures(pythons[9], source, all), 13: realFailures(pythons[13], source, all) };
  const modules = all.filter((name) => !real[9].has(name) || !real[13].has(name));
  return ([9, 13] as const).map((minor) => {
    const failing = reports[minor].findings.filter(({ pythonVersions }) => pythonVersions?.includes(`3.${minor}`));
    const predicted = new Set(failing.flatMap((finding) => finding.modules));
    const wrong = modules.filter((name) => predicted.has(name) !== real[minor].has(name));
    const failures = modules.filter((name) => real[minor].has(name)).length;
    return printAgreement(`${labelOf(release)} for 3.${minor}`, modules, failures, wrong);
  });
}

interface Mutant {
  readonly change: string;
  readonly members: Members;
}

/** Without its first subpackage, and without its first requirement. RECORD is mended, as a build would have it. */
function mutantsOf({ members }: Release): Mutant[] {
  const edited = (suffix: string, isKept: (line: string) => boolean): Members => {
    const [name = "", bytes = new Uint8Array()] = Object.entries(members).find(([it]) => it.endsWith(suffix)) ?? [];
    return { [name]: Buffer.from(Buffer.from(bytes).toString().split("\n").filter(isKept).join("\n")) };
  };
  const mutants: Mutant[] = [];
  const folder = Object.keys(members)
    .sort()
    .map((name) => /^(\w+\/\w+\/)__init__\.py$/.exec(name)?.[1])
    .find(Boolean);
  if (folder) {
    const rest = Object.fromEntries(Object.entries(members).filter(([name]) => !name.startsWith(folder)));
    mutants.push({ change: folder, members: { ...rest, ...edited("/RECORD", (line) => !line.startsWith(folder)) } });
  }
  const metadata = Object.values(edited("/METADATA", () => true)).join();
  const [line, name] = /^Requires-Dist: ([\w.-]+)[^;\n]*$/m.exec(metadata) ?? [];
  if (name) mutants.push({ change: name, members: { ...members, ...edited("/METADATA", (it) => it !== line) } });
  return mutants;
}

function wheelDisagreements(release: Release, { change, members }: Mutant): number {
  const cwd = scratchFolder();
  const wheel = join(cwd, basename(release.wheel));
  writeFileSync(wheel, zipSync(members));
  const report = reportOf(release.pythons[13], cwd, wheel);
  const real = realFailures(environment(13, [wheel]), cwd, importable(report));
  const predicted = new Set(report.modules.flatMap(({ name, outcome }) => (outcome.status === "fails" ? name : [])));
  const wrong = importable(report).filter((name) => predicted.has(name) !== real.has(name));
  return printAgreement(`${labelOf(release)} without ${change}`, importable(report), real.size, wrong);
}

/** Prints the warnings too, each of which needs a reader. */
function errorsIn(release: Release): number {
  const { wheel, pythons, source } = release;
  const [top = ""] = readdirSync(source).filter((name) => !name.includes("."));
  const python = realFailures(pythons[13], source, [top]).size === 0 ? pythons[13] : pythons[9];
  const alarms = reportOf(python, scratchFolder(), wheel).findings.filter(({ severity }) => severity !== "note");
  for (const { file, line, message } of alarms) console.log(`    ${file?.replace(/.*\.whl./, "")}:${line}: ${message}`);
  return alarms.filter(({ severity }) => severity === "error").length;
}

async function costOfAll(release: Release): Promise<number> {
  const check = (...words: string[]) =>
    command(checkCommand(release.pythons[13], ...words), { cwd: release.source, exitCodes: [0, 1] });
  const { plain, all } = await sideBySide({ plain: check(), all: check("--python-version", "all") }, { rounds: 3 });
  printFigure(labelOf(release), all / plain, "x", `${Math.round(all)} ms against ${Math.round(plain)} ms`);
  return all / plain;
}
