export { type CheckOptions, check, explain, type FindSpecOptions, findSpec } from "./analysis.js";
export type { CheckReport } from "./check/report.js";
export type { Explanation } from "./explain/explanation.js";
export type { LoaderKind, ModuleSpec } from "./importlib/spec.js";
export type { FoundModule, PlaceTried, SpecReport } from "./launch/which.js";
export type { RuleName, Severity } from "./project/rule-names.js";
export type { Finding } from "./rules/finding.js";
export { type CodeRunner, type CodeRunnerOptions, getModuleRunner, getPathRunner } from "./runtime/code-runner.js";
export type { Globals } from "./runtime/globals.js";
export {
  type ImportOptions,
  type LoadedModule,
  type Python,
  type PythonOptions,
  startPython,
} from "./runtime/interpreter.js";
export type { EnvironmentOptions, RunOptions, StandaloneRunOptions } from "./runtime/options.js";
export { createPool, type Pool, type PoolOptions } from "./runtime/pool.js";
export { InterpreterError, type InterpreterErrorReason } from "./runtime/process/interpreter-error.js";
export { type Frame, PythonError } from "./runtime/python-error.js";
export type { Run } from "./runtime/run.js";
export { runModule, runPath } from "./runtime/standalone.js";
export { float, kwargs, type PythonValue } from "./runtime/values/handles.js";
export { UsageError } from "./support/errors.js";
