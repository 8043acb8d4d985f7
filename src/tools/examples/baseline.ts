// The file beside an example that says what it should do. docs/testing-examples.md describes the format.
import { decodeText, linesOf } from "../../files/text.js";

const FORMAT = 1;
const HEADING = "mainspring expected";

export const BASELINE_SUFFIX = ".expected";

/** What an example did, or should do. */
export interface Behaviour {
  readonly exitCode: number;
  /** The type of an exception that it did not catch. */
  readonly raises: string | undefined;
  readonly stdout: string;
  readonly stderr: string;
}

export type Baseline =
  /** `isLegacy` is for a file in some code page, whose text may have been misread. */
  | { readonly kind: "read"; readonly behaviour: Behaviour; readonly isLegacy: boolean }
  /** `isPrecious` keeps `--update` away from a file that is not ours to replace. */
  | { readonly kind: "unusable"; readonly reason: string; readonly isPrecious: boolean };

/** What an editor might change in a line: a control character other than the tab, a space at its end, or no end. */
const FRAGILE = /[^\P{Cc}\t\n]|[\p{Cs}\u2028\u2029]|\s\n$|[^\n]$/u;

export function formatBaseline({ exitCode, raises, stdout, stderr }: Behaviour): string {
  const section = (name: string, text: string) => (text ? [`${name}:`, ...text.split(/(?<=\n)/).map(formatLine)] : []);
  const lines = [`${HEADING} ${FORMAT}`, `exit: ${exitCode}`, ...(raises ? [`raises: ${raises}`] : [])];
  return `${lines.concat(section("stdout", stdout), section("stderr", stderr)).join("\n")}\n`;
}

function formatLine(line: string): string {
  return FRAGILE.test(line) ? JSON.stringify(line) : `| ${line}`.trimEnd();
}

export function parseBaseline(bytes: Uint8Array): Baseline {
  const { text, encoding } = decodeText(bytes);
  const lines = linesOf(text).map((line) => line.trimEnd());
  const format = new RegExp(`^${HEADING} (\\d+)$`).exec(lines[0] ?? "")?.[1];
  if (format === undefined) return unusable(`it does not begin with '${HEADING} ${FORMAT}'`, text.trim() !== "");
  if (Number(format) !== FORMAT) return unusable(`it has format ${format}, which needs a later mainspring`, true);

  const behaviour = { exitCode: 0, raises: undefined as string | undefined, stdout: "", stderr: "" };
  let section: "stdout" | "stderr" | undefined;
  for (const [index, line] of lines.entries()) {
    if (index === 0 || line === "") continue;
    const output = parseLine(line);
    if (section && output !== undefined) behaviour[section] += output;
    else if (line === "stdout:" || line === "stderr:") section = line === "stdout:" ? "stdout" : "stderr";
    else if (/^exit: \d+$/.test(line)) behaviour.exitCode = Number(line.slice("exit: ".length));
    else if (line.startsWith("raises: ")) behaviour.raises = line.slice("raises: ".length);
    else return unusable(`its line ${index + 1} is not understood`, false);
  }
  return { kind: "read", behaviour, isLegacy: encoding === "legacy" };
}

function parseLine(line: string): string | undefined {
  if (line === "|" || line.startsWith("| ")) return `${line.slice(2)}\n`;
  try {
    return line.startsWith('"') ? JSON.parse(line) : undefined;
  } catch {
    return undefined;
  }
}

function unusable(reason: string, isPrecious: boolean): Baseline {
  return { kind: "unusable", reason, isPrecious };
}
