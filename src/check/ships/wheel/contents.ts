// What is missing from a wheel: modules that it imports, data that it reads, and what its source tree has.
import type { Distribution } from "../../../environment/distributions.js";
import { dataReadsIn } from "../../../facts/data-files.js";
import { parsedModule } from "../../../facts/files.js";
import type { Module } from "../../../project/subject.js";
import { locate } from "../../../rules/compose.js";
import { type CheckFinding, plainFinding } from "../../report.js";
import type { Packages } from "../../third-party.js";
import { LeftOutFiles } from "./left-out.js";

/** Python's own words for a module that is not there, asked for directly or as a name in its package. */
const NAMES_MODULE = /^No module named '?([\w.]+)|^cannot import name '(\w+)' from [\w ]*'([\w.]+)'/;
const NAMES_FILE = /No such file or directory: '(.+)'$/;

export function withWheelsContents(
  found: readonly CheckFinding[],
  wheel: Distribution,
  packages: Packages,
  cwd: string,
): CheckFinding[] {
  const leftOut = new LeftOutFiles(wheel, packages, cwd);
  const explained = found.map((finding) => asMissingData(finding, wheel, leftOut) ?? asLeftOut(finding, leftOut));
  const isNew = ({ file, line }: CheckFinding) => !found.some((it) => it.file === file && it.line === line);
  const shipped = packages.inventory.modules.filter(({ file }) => packages.declarations.isShipped(file));
  const data = shipped.flatMap((module) => missingData(module, packages, leftOut));
  return [...explained, ...data.filter(isNew), ...leftOut.remainingFindings()];
}

/** A top-level package that was left out looks like one that is not installed, until the source tree shows it. */
function asLeftOut(finding: CheckFinding, leftOut: LeftOutFiles): CheckFinding {
  const [, direct, name, parent] = NAMES_MODULE.exec(finding.message) ?? [];
  const stem = (direct ?? (name && `${parent}.${name}`))?.replaceAll(".", "/");
  const reason = stem && finding.packages === undefined && (leftOut.explain(`${stem}.py`) ?? leftOut.explain(stem));
  if (!reason) return finding;
  const severity = finding.modules.length > 0 ? "error" : finding.severity;
  return { ...finding, ...reason, rule: "module-not-found", severity, package: undefined };
}

function asMissingData(
  finding: CheckFinding,
  { tree, site }: Distribution,
  leftOut: LeftOutFiles,
): CheckFinding | undefined {
  const file = NAMES_FILE.exec(finding.message)?.[1];
  if (file === undefined || !file.startsWith(site + tree.paths.sep)) return undefined;
  const path = tree.paths.relative(site, file).replaceAll(tree.paths.sep, "/");
  return { ...finding, ...aboutData(path, leftOut) };
}

function aboutData(path: string, leftOut: LeftOutFiles) {
  return {
    rule: "missing-from-wheel",
    message: `FileNotFoundError: ${path} is not in the wheel`,
    cause: "the code reads it from the installed package",
    remedy: "add it to the package's data, and build the wheel again",
    ...leftOut.explain(path),
  } as const;
}

function missingData(subject: Module, { environment }: Packages, leftOut: LeftOutFiles): CheckFinding[] {
  const module = parsedModule(environment.sources, subject.file);
  if (!module) return [];
  const fileName = environment.tree.paths.basename(subject.file);
  const reads = dataReadsIn(module, { package: subject.package, fileName });
  // What lies in another distribution's package is not this wheel's to hold.
  const missing = reads.filter(({ path }) => leftOut.has(path.split("/", 1)[0] ?? "") && !leftOut.has(path));
  return missing.map(({ path, start, end, function: owner }) =>
    plainFinding({
      ...aboutData(path, leftOut),
      severity: owner ? "warning" : "error",
      ...locate({ source: module.source, start, end }),
      notes: owner ? [`this fails only when ${owner.name}() reaches it`] : [],
      modules: owner ? [] : [subject.name],
    }),
  );
}
