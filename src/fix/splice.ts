// Changes to a file's text, carried over to its bytes so that everything else stays as it was saved.
import { type Codec, findCodec, latin1, UTF_8 } from "../syntax/encoding/codecs.js";
import { declarationOf } from "../syntax/encoding/declaration.js";
import type { SourceFile } from "../syntax/module.js";

/** Replaces a span of `SourceFile.text`. */
export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function insertion(offset: number, text: string): Splice {
  return { start: offset, end: offset, text };
}

/** Splices must not overlap. Those at one offset keep their order. */
export function spliceText(text: string, splices: readonly Splice[]): string {
  let result = "";
  let copied = 0;
  for (const splice of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(copied, splice.start) + splice.text;
    copied = splice.end;
  }
  return result + text.slice(copied);
}

/** Here a string of bytes is a Latin-1 string. */
type Encode = (text: string) => string;

export function spliceBytes(contents: Uint8Array, source: SourceFile, splices: readonly Splice[]): Uint8Array {
  const { bytes, encoding = "utf-8" } = declarationOf(contents);
  const saved = latin1(bytes);
  const encode = encoderFor(findCodec(encoding), saved);
  const lineEnd = /\r\n?|\n/.exec(saved)?.[0] ?? "\n";
  const isUnterminated = !/[\r\n]$/.test(saved);
  const whole = isUnterminated ? saved + lineEnd : saved;
  const lineStarts = [0, ...Array.from(whole.matchAll(/\r\n?|\n/g), (found) => found.index + found[0].length)];
  const byteOffset = (offset: number): number => {
    if (offset === source.text.length) return whole.length;
    const before = source.text.slice(lineStartOf(source.text, offset), offset);
    return (lineStarts[source.positionOf(offset).line - 1] ?? 0) + encode(before).length;
  };
  const edited = spliceText(
    whole,
    splices.map(({ start, end, text }) => ({
      start: byteOffset(start),
      end: byteOffset(end),
      text: encode(text).replaceAll("\n", lineEnd),
    })),
  );
  const mark = contents.subarray(0, contents.length - bytes.length);
  return Buffer.concat([mark, Buffer.from(isUnterminated ? edited.replace(/(?:\r\n?|\n)$/, "") : edited, "latin1")]);
}

/** A remedy only repeats what the file already holds, so the file itself shows how to write each character. */
function encoderFor(codec: Codec | string, saved: string): Encode {
  if (codec === UTF_8 || typeof codec === "string") return (text) => Buffer.from(text).toString("latin1");
  const spellings = new Map<string, string>();
  for (const [, pair = ""] of saved.matchAll(/(?=([\x80-\xff][\s\S]?))/g)) {
    for (const spelling of [pair, pair.charAt(0)])
      spellings.set(codec.decode(Buffer.from(spelling, "latin1")), spelling);
  }
  return (text) => text.replace(/\P{ASCII}/gu, (character) => spellings.get(character) ?? "?");
}

export function lineStartOf(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
}

export function nextLineOf(text: string, offset: number): number {
  return text.indexOf("\n", offset) + 1;
}
