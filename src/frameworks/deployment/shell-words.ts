// As much of a POSIX shell as it takes to find the commands in a line or a script.
import { splitWords } from "../../launch/shell.js";
import type { Place } from "../../simulate/result.js";
import type { Written } from "../adapter.js";

const TOKEN = /\\\n|#[^\n]*|([;&|()\n])|((?:'[^']*'|"(?:\\.|[^"\\])*"|\\[^\n]|\$\([^)]*\)|[^\s;&|()'"\\])+)/gs;

/** Each simple command as its words, unquoted. A variable stays as it is written. */
export function commandsAt({ source, start, end }: Place): Written[][] {
  const commands: Written[][] = [[]];
  for (const { 1: separator, 2: word, index } of source.text.slice(start, end).matchAll(TOKEN)) {
    if (separator) commands.push([]);
    if (!word) continue;
    const at = { source, start: start + index, end: start + index + word.length };
    commands.at(-1)?.push({ text: splitWords(word, "posix")?.join(" ") ?? word, at, isCertain: true });
  }
  return commands.filter((words) => words.length > 0);
}

/** The strings of a JSON list, as in a Dockerfile's exec form. */
export function jsonWordsAt({ source, start, end }: Place): Written[] {
  return [...source.text.slice(start, end).matchAll(/"((?:\\.|[^"\\])*)"/g)].map(
    ({ 0: word, 1: text = "", index }) => ({
      text: text.replace(/\\(.)/g, "$1"),
      at: { source, start: start + index, end: start + index + word.length },
      isCertain: true,
    }),
  );
}

/** `NAME=value` as its two parts. */
export function assignmentIn(word: Written): [name: string, value: Written] | undefined {
  const [, name, text = ""] = /^([A-Za-z_]\w*)=(.*)$/s.exec(word.text) ?? [];
  return name === undefined ? undefined : [name, { ...word, text }];
}

export function assignmentsIn(words: readonly Written[]): Map<string, Written> {
  return new Map(words.map(assignmentIn).filter((entry) => entry !== undefined));
}
