import { isDeepStrictEqual } from "node:util";
import type { Position } from "vscode-languageserver";
import { type CheckResult, openSession, requestOf } from "../check/check.js";
import { baselineFileOf, finalReport } from "../check/final-report.js";
import type { CheckFinding } from "../check/report.js";
import type { Session } from "../check/session/session.js";
import { messageOf, UsageError } from "../support/errors.js";
import type { ParseResult } from "../syntax/module.js";
import { diagnosticOf, type FileDiagnostic, rangeOf, syntaxFinding } from "./diagnostics.js";
import { hoverAt } from "./hover.js";
import { ignoreFix, type QuickFix, remedyFixes } from "./quick-fixes.js";

export interface CheckerOptions {
  readonly cwd: string;
  /** The folder itself, or one file that is open without a folder. */
  readonly path: string;
  readonly python: string | undefined;
}

export interface Changes {
  /** By real path. Undefined for a file that was closed. */
  readonly buffers: ReadonlyMap<string, string | undefined>;
  readonly looksAtDisk: boolean;
}

export type Update =
  | { readonly kind: "unchanged" | "cancelled" }
  | { readonly kind: "checked"; readonly diagnostics: FileDiagnostic[]; readonly notices: readonly string[] }
  | { readonly kind: "failed"; readonly message: string };

interface Shown {
  readonly result: CheckResult;
  readonly findings: readonly CheckFinding[];
  readonly syntaxErrors: readonly CheckFinding[];
}

class Cancelled {}

/** Answers for one folder, in terms of real paths. */
export class Checker {
  private session: Session | undefined;
  /** The buffers that the session has yet to take. */
  private readonly waiting = new Map<string, string | undefined>();
  /** Of each buffer, the last text that compiled. It stands in while the user is in the middle of a statement. */
  private readonly compiled = new Map<string, string>();
  private readonly syntaxErrors = new Map<string, CheckFinding>();
  private isDue = true;
  private shown: Shown | undefined;

  constructor(
    private readonly options: CheckerOptions,
    private readonly isStale: () => boolean,
  ) {}

  async update({ buffers, looksAtDisk }: Changes): Promise<Update> {
    for (const [file, text] of buffers) this.waiting.set(file, text);
    try {
      const { cwd, path, python } = this.options;
      this.session ??= await openSession(requestOf({ cwd, paths: [path] }), { python, cache: false });
      if (looksAtDisk && (await this.session.refresh())) this.isDue = true;
      this.takeBuffers(this.session);
      return this.isDue ? await this.check(this.session) : { kind: "unchanged" };
    } catch (error) {
      if (error instanceof Cancelled) return { kind: "cancelled" };
      // To try again would fail in the same way until something changes.
      this.isDue = this.session === undefined;
      this.shown = undefined;
      return { kind: "failed", message: `${error instanceof UsageError ? "" : "internal error: "}${messageOf(error)}` };
    }
  }

  hover({ file, position }: { file: string; position: Position }) {
    return this.session && !this.syntaxErrors.has(file) ? hoverAt(this.session, file, position) : undefined;
  }

  /** For each finding on those lines, which count from 0. */
  async fixes({ file, first, last }: { file: string; first: number; last: number }) {
    const { session, shown } = this;
    if (!session || !shown || this.syntaxErrors.has(file)) return [];
    const offers: { diagnostic: FileDiagnostic; fixes: QuickFix[] }[] = [];
    for (const finding of shown.findings) {
      const { line } = rangeOf(finding).start;
      if (finding.file !== file || line < first || line > last) continue;
      const remedies = await remedyFixes(session, finding);
      // The session has an earlier text of a buffer that does not compile, so its edits would not fit.
      const fitting = remedies.filter(({ edits }) => ![...edits.keys()].some((path) => this.syntaxErrors.has(path)));
      const diagnostic = diagnosticOf(finding, session.request.cwd);
      offers.push({ diagnostic, fixes: [...fitting, ...ignoreFix(session.environment, finding)] });
    }
    return offers;
  }

  private takeBuffers(session: Session): void {
    for (const [file, text] of this.waiting) {
      const standIn = this.compiled.get(file) ?? textIfItCompiles(session.environment.sources.load(file));
      session.setBuffer(file, text);
      const error = text === undefined ? undefined : syntaxErrorIn(session.environment.sources.load(file));
      const kept = error ? standIn : text;
      if (kept === undefined) this.compiled.delete(file);
      else this.compiled.set(file, kept);
      this.syntaxErrors.delete(file);
      if (error && standIn !== undefined) {
        session.setBuffer(file, standIn);
        this.syntaxErrors.set(file, error);
      }
      this.isDue = true;
    }
    this.waiting.clear();
  }

  private async check(session: Session): Promise<Update> {
    const { shown } = this;
    // The first check is never cancelled: someone who keeps typing would never see its result.
    const result = await session.result(() => {
      if (shown && this.isStale()) throw new Cancelled();
    });
    this.isDue = false;
    const syntaxErrors = [...this.syntaxErrors.values()];
    const isSame = result === shown?.result;
    if (isSame && isDeepStrictEqual(syntaxErrors, shown.syntaxErrors)) return { kind: "unchanged" };
    const findings = isSame ? shown.findings : findingsOf(session, result);
    this.shown = { result, findings, syntaxErrors };
    const placed = findings.filter(({ file }) => file === null || !this.syntaxErrors.has(file));
    const diagnostics = [...placed, ...syntaxErrors].map((finding) => diagnosticOf(finding, session.request.cwd));
    return { kind: "checked", diagnostics, notices: session.environment.notices ?? [] };
  }
}

function findingsOf({ request, environment }: Session, result: CheckResult): readonly CheckFinding[] {
  const finished = { request, options: {}, environment, result };
  const baseline = baselineFileOf(finished);
  // The session follows what the tree has read.
  if (environment.tree.kindOf(baseline)) environment.tree.read(baseline);
  return finalReport(finished).findings;
}

function textIfItCompiles(result: ParseResult): string | undefined {
  return result.kind === "parsed" && !result.module.validate() ? result.module.source.text : undefined;
}

function syntaxErrorIn(result: ParseResult): CheckFinding | undefined {
  if (result.kind === "unread") return undefined;
  if (result.kind === "invalid") return syntaxFinding(result.source, result.problem);
  const problem = result.module.validate();
  return problem && syntaxFinding(result.module.source, problem);
}
