// Tests are imported by their framework, all in one interpreter, since that is how they will meet each other.
import { join } from "node:path";
import type { Observation } from "../../runtime/trials/steps.js";
import { TrialProcess, type TrialSettings } from "../../runtime/trials/trial-process.js";
import type { TrialResult } from "./trial.js";

/** What each file adds to the timeout of its suite. */
const SECONDS_A_FILE = 0.5;

export interface Suite {
  readonly settings: TrialSettings;
  /** See `Step`. */
  readonly collector: string;
  readonly files: readonly string[];
}

/** The result of each file that was collected. */
export async function collect(suite: Suite): Promise<Map<string, TrialResult>> {
  const { failure, conduct, collected } = await attempt(suite);
  if (!failure) return new Map(collected?.map(([file, failure]) => [file, { failure, conduct: [] }]));
  // A file has ended the whole collection. The others get another, unless they would load the same file again.
  const culprit = failure.frames.find(({ file }) => suite.files.includes(file))?.file;
  if (culprit === undefined) return new Map(suite.files.map((file) => [file, { failure, conduct }]));
  const files = suite.files.filter((file) => file !== culprit);
  const others = files.length > 0 ? await collect({ ...suite, files }) : [];
  return new Map([...others, [culprit, { failure, conduct }]]);
}

async function attempt({ settings, collector, files }: Suite): Promise<Observation> {
  const process = await TrialProcess.spawn(settings);
  const step = {
    kind: "collection",
    target: { collector, settings: { files, scratch: join(settings.bytecodeFolder, "tests") } },
  } as const;
  return process.attempt(step, settings.timeout + files.length * SECONDS_A_FILE).finally(() => process.close());
}
