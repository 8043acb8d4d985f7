// Ignore comments that name no rule, or excuse nothing.
import type { Environment } from "../../environment/environment.js";
import { functionAround } from "../../facts/enclosing.js";
import { parsedModule } from "../../facts/files.js";
import { namesAskedBy } from "../../facts/imports.js";
import { checkRuleNames, isRuleName } from "../../project/rule-names.js";
import { suggestionFor } from "../../project/settings.js";
import { lineOf, locate } from "../../rules/compose.js";
import { groupBy } from "../../support/collections.js";
import { commentsExcusing, type IgnoreComment, ignoreCommentsIn, silences } from "../ignore-comments.js";
import type { Verdict } from "../project-simulator.js";
import { type CheckFinding, plainFinding } from "../report.js";
import { isInScope } from "../scope.js";

/** `findings` are all that there are, before any is left out. */
export function unusedIgnores(
  environment: Environment,
  operands: readonly string[],
  verdicts: readonly Verdict[],
  findings: readonly CheckFinding[],
): CheckFinding[] {
  const used = new Set(findings.flatMap((finding) => commentsExcusing(environment, finding)));
  const packageFindings = findings.filter((finding) => packagesOf(finding).length > 0);
  return [...groupBy(verdicts, ({ subject }) => subject.file)].flatMap(([file, ofFile]) =>
    (file === undefined ? [] : ignoreCommentsIn(environment, file)).flatMap((comment) => {
      const unknown = comment.rules?.find((rule) => !isRuleName(rule));
      if (unknown !== undefined) {
        return warningAt(
          comment,
          `this ignore comment names the unknown rule "${unknown}"`,
          suggestionFor(unknown, checkRuleNames),
        );
      }
      if (used.has(comment) || packageFindings.some((finding) => isOnImportOf(finding, comment))) return [];
      const isJudged =
        (comment.rules ?? [undefined]).every((rule) => isInScope(operands, comment.place.source.path, rule)) &&
        ofFile.every((verdict) => isReached(environment, verdict, comment));
      const remedy = "remove it, unless another environment or --execute needs it";
      return isJudged ? warningAt(comment, "this ignore comment excuses nothing", remedy) : [];
    }),
  );
}

/** A package has one finding, however many imports of it have a comment. */
function isOnImportOf(finding: CheckFinding, comment: IgnoreComment): boolean {
  const names = comment.import ? namesAskedBy(comment.import.statement) : [];
  const isAsked = (wanted: string) => names.some((name) => `${name}.`.startsWith(`${wanted}.`));
  return silences(comment, finding.rule) && packagesOf(finding).some(isAsked);
}

function packagesOf(finding: CheckFinding): readonly string[] {
  return finding.package === undefined ? (finding.packages ?? []) : [finding.package];
}

/** What lies beyond a failure, or a doubt, was not checked. */
function isReached({ sources }: Environment, { best: { assumedOutcome } }: Verdict, comment: IgnoreComment): boolean {
  if (assumedOutcome.status !== "fails") return assumedOutcome.status === "ok";
  const { path } = comment.place.source;
  const stop = assumedOutcome.failure.stack.find(({ source }) => source.path === path);
  const module = parsedModule(sources, path);
  if (!stop || !module || lineOf(stop) <= comment.lastLine) return false;
  return !functionAround(module, comment.import?.statement ?? comment.place);
}

function warningAt({ place }: IgnoreComment, message: string, remedy: string): CheckFinding {
  return plainFinding({ rule: "unused-ignore", severity: "warning", ...locate(place), message, remedy });
}
