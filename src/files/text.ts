import type { FileTree } from "./tree.js";

export interface DecodedText {
  /** Without a byte-order mark. */
  readonly text: string;
  /** `legacy` is a code page that the file does not name; its text is read as Latin-1. */
  readonly encoding: "utf-8" | "utf-8-sig" | "utf-16" | "legacy";
}

/** Decodes a settings file as editors save them: UTF-8, or UTF-16 by its byte-order mark. */
export function decodeText(contents: Uint8Array): DecodedText {
  const bytes = Buffer.from(contents.buffer, contents.byteOffset, contents.length);
  const mark = bytes.length >= 2 ? bytes.readUInt16BE(0) : 0;
  if (mark === 0xfffe || mark === 0xfeff) {
    const units = Buffer.from(bytes.subarray(2, bytes.length - (bytes.length % 2)));
    return { text: (mark === 0xfeff ? units.swap16() : units).toString("utf16le"), encoding: "utf-16" };
  }
  const text = bytes.toString("utf8");
  if (text.includes("\ufffd") && !bytes.equals(Buffer.from(text))) {
    return { text: bytes.toString("latin1"), encoding: "legacy" };
  }
  return text.startsWith("\ufeff") ? { text: text.slice(1), encoding: "utf-8-sig" } : { text, encoding: "utf-8" };
}

/** Undefined for a file that is absent or cannot be read. */
export function readText(tree: FileTree, file: string): DecodedText | undefined {
  const contents = tree.kindOf(file) === "file" ? tree.read(file) : undefined;
  return contents?.kind === "bytes" ? decodeText(contents.bytes) : undefined;
}

export function linesOf(text: string): string[] {
  return text.split(/\r\n?|\n/);
}
