import path from "node:path";
import type { CheckReport } from "../../check/report.js";
import { packageVersion } from "../../files/assets.js";
import { statOf } from "../../files/disk.js";
import { ancestorsOf } from "../../files/paths.js";
import { renderGithub } from "../../report/check/github.js";
import { renderSarif } from "../../report/check/sarif.js";
import { undecidedTotal } from "../../report/check/summary.js";
import { renderCheck, renderConcise } from "../../report/check/text.js";
import { colorsFor, displayPath, printableJson } from "../../report/terminal.js";
import type { CheckFlags } from "../definitions/check.js";
import { printsPicture } from "../pictures.js";
import { say } from "../say.js";

export async function printReport(report: CheckReport, cwd: string, flags: CheckFlags): Promise<void> {
  const { python, unmetPythonRange: unmet } = report;
  if (python && unmet) {
    const range = `requires-python = "${unmet.range}" in ${displayPath(unmet.file, cwd)}`;
    await say(`warning: Python ${python.version} is outside ${range}; name another with --python`);
  }
  if (!printsPicture(flags)) process.stdout.write(renderReport(report, cwd, flags));
  // These have no place for a count that would not break whatever reads them.
  const undecided = (flags.format === "concise" || printsPicture(flags)) && undecidedTotal(report);
  if (undecided) await say(flags.execute ? undecided : `${undecided}; --execute lets CPython decide`);
}

function renderReport(report: CheckReport, cwd: string, flags: CheckFlags): string {
  const { format = flags.json ? "json" : "text", verbose = false } = flags;
  switch (format) {
    case "concise":
      return renderConcise(report, cwd);
    case "json":
      return `${printableJson(report)}\n`;
    case "sarif":
      return renderSarif(report, repositoryAround(cwd) ?? (process.env.GITHUB_WORKSPACE || cwd), packageVersion());
    case "github":
      return renderGithub(report, cwd, process.env.GITHUB_WORKSPACE || repositoryAround(cwd));
    default:
      return renderCheck(report, { cwd, color: colorsFor(process.stdout), verbose });
  }
}

function repositoryAround(cwd: string): string | undefined {
  return ancestorsOf(path, cwd).find((folder) => statOf(path.join(folder, ".git")));
}
