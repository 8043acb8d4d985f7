// `check --execute`: predict, let CPython confirm or correct each outcome, and draw the findings from that.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { DiskEnvironment } from "../../environment/open.js";
import { cacheFolder } from "../../files/cache.js";
import { conclude, predict } from "../analyze.js";
import type { CheckOptions, CheckRequest, CheckResult } from "../check.js";
import { resultOf } from "../result.js";
import { variablesIn } from "./env-file.js";
import { reviewed } from "./findings.js";
import { observe } from "./observe.js";
import { limitsOf } from "./options.js";
import { executionReport } from "./summary.js";
import { observedVerdicts } from "./verdicts.js";

export async function executedResult(
  opened: DiskEnvironment,
  request: CheckRequest,
  options: CheckOptions,
): Promise<CheckResult> {
  const { envFile, onProgress, cache } = options;
  const limits = limitsOf(options);
  const variables = { ...(envFile === undefined ? {} : variablesIn(envFile, request.cwd)), ...opened.variables };
  const prediction = predict({ ...opened, variables }, request, { onProgress });
  const lasting = cache === false ? undefined : lastingFolder();
  const bytecodeFolder = lasting ?? mkdtempSync(join(tmpdir(), "mainspring-"));
  const sightings = await observe(prediction, { ...limits, bytecodeFolder, onProgress }).finally(() => {
    if (!lasting) rmSync(bytecodeFolder, { recursive: true, force: true });
  });
  const verdicts = observedVerdicts(prediction, sightings);
  const result = resultOf(conclude({ ...prediction, verdicts }), request);
  const findings = reviewed(result.report.findings, prediction, sightings);
  return {
    ...result,
    report: { ...result.report, findings, execution: executionReport(prediction, sightings, verdicts) },
  };
}

function lastingFolder(): string | undefined {
  const folder = join(cacheFolder(), "bytecode");
  try {
    mkdirSync(folder, { recursive: true });
    return folder;
  } catch {
    return undefined;
  }
}
