// Bytes to text, as `import` reads them.
import { isAscii, isUtf8 } from "node:buffer";
import { PastLimit } from "../limits.js";
import { Refusal } from "../refusal.js";
import { SourceText } from "../source-text.js";
import type { MinorVersion } from "../version.js";
import { type Codec, findCodec, latin1, UTF_8 } from "./codecs.js";
import { type Declaration, declarationOf, wideEncodingOf } from "./declaration.js";
import { complaintAbout, decodeKeepingStrays, refusalOfStrays, STRAY_BYTE } from "./stray-bytes.js";

interface Decoded {
  /** A best effort if there is a refusal. */
  readonly source: SourceText;
  readonly refusal?: Refusal | undefined;
}

export const SAVE_UTF_16_AS_UTF_8 =
  "this file is UTF-16, as Windows PowerShell's > and Notepad's \"Unicode\" write, and Python cannot read that: save it as UTF-8";

const MEND_CODING_LINE = "correct the coding line, or remove it and save the file as UTF-8";

/** Throws `PastLimit` for an encoding that Python has and we lack. */
export function decodeSource(path: string, contents: Uint8Array | string, minor: MinorVersion): Decoded {
  if (typeof contents === "string") return withoutNul(new SourceText(path, contents.replace(/^\ufeff/, "")), minor);
  const wide = wideEncodingOf(contents);
  if (wide !== undefined && contents.includes(0)) {
    const source = new SourceText(path, new TextDecoder(wide).decode(contents));
    return { source, refusal: nulRefusal(0, minor, SAVE_UTF_16_AS_UTF_8) };
  }
  const declaration = declarationOf(contents);
  const { encoding = "utf-8", bytes } = declaration;
  const decoded = encoding === "utf-8" ? decodeUtf8(path, bytes, minor) : decodeDeclared(path, declaration, encoding);
  return contents.includes(0) ? withoutNul(decoded.source, minor) : decoded;
}

function withoutNul(source: SourceText, minor: MinorVersion): Decoded {
  const offset = source.text.indexOf("\0");
  const help = "this is a NUL byte, as a crash or a binary file leaves: delete it, or write \\0 in a string";
  return { source, refusal: offset < 0 ? undefined : nulRefusal(offset, minor, help) };
}

function nulRefusal(offset: number, minor: MinorVersion, help: string): Refusal {
  const details = { exception: minor >= 11 ? "SyntaxError" : "ValueError", help, isUnplaced: true };
  return new Refusal("token", offset, "source code string cannot contain null bytes", details);
}

function decodeUtf8(path: string, bytes: Uint8Array, minor: MinorVersion): Decoded {
  if (isAscii(bytes)) return { source: new SourceText(path, latin1(bytes)) };
  if (isUtf8(bytes)) {
    return { source: new SourceText(path, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString()) };
  }
  const source = new SourceText(path, decodeKeepingStrays(bytes));
  return { source, refusal: refusalOfStrays(source.text, minor) };
}

function decodeDeclared(path: string, { bytes, hasBom, lineStart }: Declaration, encoding: string): Decoded {
  const refuse = (message: string, help: string): Decoded => ({
    source: new SourceText(path, UTF_8.decode(bytes)),
    refusal: new Refusal("token", lineStart, message, { help }),
  });
  if (hasBom) {
    const help = `the byte-order mark says that this file is UTF-8: remove the coding line`;
    return refuse(`encoding problem: ${encoding} with BOM`, help);
  }
  const codec = findCodec(encoding);
  if (codec === "unknown") {
    return refuse(`unknown encoding: ${encoding}`, MEND_CODING_LINE);
  }
  if (codec === "ascii-compatible" && isAscii(bytes)) return { source: new SourceText(path, latin1(bytes)) };
  if (typeof codec === "string") throw new PastLimit(`mainspring cannot decode ${encoding}; save the file as UTF-8`);
  return decodeWith(codec, path, bytes, encoding);
}

function decodeWith(codec: Codec, path: string, bytes: Uint8Array, encoding: string): Decoded {
  const source = new SourceText(path, codec === UTF_8 ? decodeKeepingStrays(bytes) : codec.decode(bytes));
  const offset = source.text.search(codec === UTF_8 ? STRAY_BYTE : /\ufffd/);
  if (offset < 0) return { source };
  const position = positionOfBadByte(codec, bytes);
  const complaint = codec === UTF_8 ? complaintAbout(source.text, offset) : codec.complaint;
  const place = `byte 0x${bytes[position]?.toString(16)} in position ${position}`;
  const message = `'${codec.name}' codec can't decode ${place}: ${complaint}`;
  const help = `this byte is not ${encoding}, which the coding line names: ${MEND_CODING_LINE}`;
  return { source, refusal: new Refusal("token", offset, message, { help }) };
}

/** Bisects for the longest prefix whose text is a prefix of what decodes well. */
function positionOfBadByte(codec: Codec, bytes: Uint8Array): number {
  const goodLength = codec.decode(bytes).indexOf("\ufffd");
  let low = 0;
  let high = bytes.length;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (codec.decode(bytes.subarray(0, middle)).length <= goodLength) low = middle;
    else high = middle - 1;
  }
  return low;
}
