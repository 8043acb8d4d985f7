// What an import finds, and what that hides.
import type { Hover, Position } from "vscode-languageserver";
import type { Session } from "../check/session/session.js";
import { parsedModule } from "../facts/files.js";
import { importAt, modulesOf } from "../facts/imports.js";
import type { Launch } from "../launch/launch.js";
import { type FoundModule, findSpec, type SpecReport } from "../launch/which.js";
import { displayPath } from "../report/terminal.js";
import type { Alias, Import, ImportFrom } from "../syntax/ast.js";
import { offsetAt, positionAt } from "./positions.js";

export function hoverAt(session: Session, file: string, position: Position): Hover | undefined {
  const { lastAnalysis, environment, request } = session;
  const verdict = lastAnalysis?.verdicts.find(({ subject }) => subject.file === file);
  const module = verdict && parsedModule(environment.sources, file);
  if (!lastAnalysis || !verdict || !module) return undefined;
  const offset = offsetAt(module.source, position);
  const statement = importAt(module, { start: offset, end: offset })?.statement;
  if (!statement) return undefined;
  const alias = statement.names.find(({ start, end }) => start <= offset && offset <= end);
  const { subject, best } = verdict;
  const launch = lastAnalysis.simulator.exact.launchOf(best.start);
  const report = reportOn(launch, statement, alias, subject.role === "module" ? subject.package : "");
  if (!report) return undefined;
  const { start, end } = alias ?? statement;
  return {
    contents: { kind: "markdown", value: describe(report, request.cwd) },
    range: { start: positionAt(module.source, start), end: positionAt(module.source, end) },
  };
}

function reportOn(
  launch: Launch,
  statement: Import | ImportFrom,
  alias: Alias | undefined,
  packageName: string,
): SpecReport | undefined {
  if (statement.kind === "Import" && alias) return findSpec(launch, alias.name);
  const [name] = modulesOf(statement, packageName) ?? [];
  if (!name) return undefined;
  const submodule = alias && findSpec(launch, `${name}.${alias.name}`);
  return submodule?.status === "found" ? submodule : findSpec(launch, name);
}

function describe({ name, spec, message, hidden, notes }: SpecReport, cwd: string): string {
  const placeOf = ({ file, submoduleSearchLocations, loader }: FoundModule) => {
    const paths = file === null ? submoduleSearchLocations : [file];
    return paths?.map((path) => code(displayPath(path, cwd))).join(", ") ?? `a ${loader} module`;
  };
  const kind = spec?.loader === "namespace" ? "the namespace package " : "";
  return [
    spec ? `${code(name)} is ${kind}${placeOf(spec)}` : escaped(message ?? ""),
    ...(hidden.length > 0 ? [`It hides:\n${hidden.map((module) => `- ${placeOf(module)}`).join("\n")}`] : []),
    ...notes.map(escaped),
  ].join("\n\n");
}

/** A span of code, fenced by more backticks than it holds. */
function code(text: string): string {
  const fence = "`".repeat(text.split("`").length);
  return fence.length > 1 ? `${fence} ${text} ${fence}` : `\`${text}\``;
}

function escaped(text: string): string {
  return text.replace(/[\\`*_[\]<>&#!|~]/g, "\\$&");
}
