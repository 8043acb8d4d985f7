import { resolve } from "node:path";
import { type DiskEnvironment, openEnvironment } from "../environment/open.js";
import type { Variables } from "../environment/variables.js";
import { resolveLinks } from "../files/disk.js";
import type { ExecuteOptions } from "./execute/options.js";
import { finalReport, type ReportOptions } from "./final-report.js";
import type { ModuleGraph } from "./graph.js";
import type { OnProgress } from "./project-simulator.js";
import type { CheckReport } from "./report.js";
import { Session } from "./session/session.js";

export interface CheckOptions extends ReportOptions, ExecuteOptions {
  /** Files and folders. By default, the working folder. */
  readonly paths?: readonly string[] | undefined;
  readonly cwd?: string | undefined;
  readonly python?: string | undefined;
  /** The variables that Python would start with. By default, this process's. */
  readonly env?: Variables | undefined;
  /** Other versions to judge the project for: "3.9", "3.9,3.12", "lowest" or "all". */
  readonly pythonVersion?: string | undefined;
  /** Takes the declared dependencies that are missing to be installed. */
  readonly assumeInstalled?: boolean | undefined;
  /** False neither reads nor writes the cache. */
  readonly cache?: boolean | undefined;
  readonly onProgress?: OnProgress | undefined;
}

/** What a check is asked about: all that its result depends on, beside the files and the environment. */
export interface CheckRequest extends Pick<CheckOptions, "pythonVersion" | "assumeInstalled"> {
  readonly cwd: string;
  /** Absolute. */
  readonly operands: readonly string[];
  readonly exclude: readonly string[];
  readonly withGraph: boolean;
}

/** Plain data, so that it can be cached. */
export interface CheckResult {
  /** Before any baseline. */
  readonly report: CheckReport;
  readonly projectFolder: string;
  /** The baseline that the settings name. */
  readonly baseline: string | null;
  /** Empty unless it was asked for. */
  readonly graph: ModuleGraph;
}

/** Says whether each module can be imported first, and whether each entry point starts. Executes nothing. */
export async function checkProject(options: CheckOptions = {}): Promise<CheckReport> {
  const request = requestOf(options);
  const session = await openSession(request, options);
  return finalReport({
    request,
    options,
    environment: session.environment,
    result: await currentResult(session, options),
  });
}

export function requestOf(options: CheckOptions, withGraph = false): CheckRequest {
  const { cwd = ".", paths = [], exclude = [], pythonVersion, assumeInstalled } = options;
  // Python knows its working folder by its real path.
  const realCwd = resolveLinks(resolve(cwd));
  return {
    cwd: realCwd,
    operands: (paths.length > 0 ? paths : ["."]).map((path) => resolve(realCwd, path)),
    exclude,
    pythonVersion,
    assumeInstalled,
    withGraph,
  };
}

export function environmentFor({ cwd, operands }: CheckRequest, options: CheckOptions): Promise<DiskEnvironment> {
  return openEnvironment({
    cwd,
    near: operands,
    python: options.python,
    variables: options.env,
    useCache: options.cache,
  });
}

/** `beforeAnalysis` is not called while the cache has the result. */
export function openSession(
  request: CheckRequest,
  options: CheckOptions,
  beforeAnalysis?: () => void,
): Promise<Session> {
  const open = () => environmentFor(request, options);
  return Session.open(request, { open, cache: options.cache !== false, beforeAnalysis });
}

/** What CPython does may depend on anything, so a result of `execute` is never reused. */
export async function currentResult(session: Session, options: CheckOptions): Promise<CheckResult> {
  if (!options.execute) return session.result(options.onProgress);
  const { executedResult } = await import("./execute/index.js");
  return executedResult(session.environment, session.request, options);
}
