// Which files some other file imports, as opposed to those that only the check imports.
import type { Evidence } from "../../rules/compose.js";
import { statementsAt } from "../../rules/syntax-at.js";
import type { StackFrame } from "../../simulate/result.js";
import { groupBy } from "../../support/collections.js";
import type { ProjectSimulator, Verdict } from "../project-simulator.js";

type FileName = string | null | undefined;

interface Import {
  readonly file: FileName;
  readonly at: StackFrame;
}

export function importTest(
  simulator: ProjectSimulator,
  verdicts: readonly Verdict[],
  work: readonly Evidence[],
): (file: FileName) => boolean {
  const imports = groupBy(work.flatMap(importsIn), ({ file }) => file);
  const verdictsByFile = groupBy(verdicts, ({ subject }) => subject.file);

  // In shared work a test may pass on what an unrelated module left behind, so the importers' own starts decide.
  function isConfirmed({ file, at }: Import): boolean {
    const starts = importersAt(at).flatMap((importer) => verdictsByFile.get(importer) ?? []);
    if (starts.length === 0) return true;
    return starts.some(({ best }) =>
      importsIn(simulator.poolOf(best).simulate(best.start)).some((each) => each.file === file),
    );
  }

  const isConditional = ({ at }: Import) =>
    at.functionName === undefined && statementsAt(simulator.exact, at).some(({ kind }) => kind === "If");
  return (file) => {
    const all = imports.get(file) ?? [];
    return !all.every(isConditional) || all.some(isConfirmed);
  };
}

function importsIn({ events, executions }: Evidence): Import[] {
  const imports: Import[] = [];
  // An import that exits never finishes, and so is no event.
  for (const { file, importedAt, state } of executions) {
    if (state !== "finished" && importedAt?.execution.file !== undefined) imports.push({ file, at: importedAt });
  }
  for (const event of events) {
    if (event.kind === "import" && event.at.execution.file !== undefined) {
      imports.push({ file: event.module.file, at: event.at });
    }
  }
  return imports;
}

/** The file of a place, the one that imported it, and so on. */
function importersAt(place: StackFrame | undefined): string[] {
  const files: string[] = [];
  for (let at = place; at?.execution.file !== undefined; at = at.execution.importedAt) files.push(at.execution.file);
  return files;
}
