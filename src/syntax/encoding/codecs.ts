// Python's codecs, by the names that a coding line may give them.

/** Bytes that do not decode come out as U+FFFD. */
export interface Codec {
  /** What Python's errors call it, and what they say of a bad byte. */
  readonly name: string;
  readonly complaint: string;
  decode(bytes: Uint8Array): string;
}

export function latin1(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
}

function decodeAs(label: string, bytes: Uint8Array): string {
  // Without `stream`, some releases of Node read windows-1252 as Latin-1.
  const decoder = new TextDecoder(label, { ignoreBOM: true });
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function singleByte(label: string): Codec {
  // The web fills the holes of the Windows code pages with control characters, and Python does not.
  const holes = label.startsWith("windows") ? /[\x80-\x9f]/g : /\ufffd/g;
  const decode = (bytes: Uint8Array) => decodeAs(label, bytes).replace(holes, "\ufffd");
  return { name: "charmap", complaint: "character maps to <undefined>", decode };
}

function multiByte(name: string, label: string): Codec {
  return { name, complaint: "illegal multibyte sequence", decode: (bytes) => decodeAs(label, bytes) };
}

export const UTF_8: Codec = {
  name: "utf-8",
  complaint: "invalid start byte",
  decode: (bytes) => decodeAs("utf-8", bytes),
};
const LATIN_1: Codec = { name: "latin-1", complaint: "", decode: latin1 };
const ASCII: Codec = {
  name: "ascii",
  complaint: "ordinal not in range(128)",
  decode: (bytes) => latin1(bytes).replace(/[\x80-\xff]/g, "\ufffd"),
};

/** Matched against a name in lower case, with everything but letters and digits removed. */
const CODECS: readonly (readonly [RegExp, Codec | ((number: string) => Codec)])[] = [
  [/^(?:utf8|utf8sig|utf8ucs[24]|u8|utf|cp65001)$/, UTF_8],
  [/^(?:latin1?|l1|(?:iso)?8859|iso88591(?:1987)?|(?:cp|ibm)819|isoir100|csisolatin1)$/, LATIN_1],
  [/^(?:ascii|usascii|us|646|iso646(?:us|irv1991)|ansix3419[68][68]|(?:cp|ibm)367|isoir6|csascii)$/, ASCII],
  [/^(?:cp|windows)?(125[0-8]|874)$/, (page) => singleByte(`windows-${page}`)],
  [/^iso8859([2-8]|1[0345])$/, (part) => singleByte(`iso-8859-${part}`)],
  [/^(?:latin|l)([2-4])$/, (part) => singleByte(`iso-8859-${part}`)],
  [/^(?:latin9|l9)$/, singleByte("iso-8859-15")],
  [/^koi8([ru])$/, (variant) => singleByte(`koi8-${variant}`)],
  [/^(?:cp|ibm)?866$/, singleByte("ibm866")],
  [/^(?:macroman|macintosh)$/, singleByte("macintosh")],
  [/^maccyrillic$/, singleByte("x-mac-cyrillic")],
  [/^(?:shiftjis|sjis|csshiftjis)$/, multiByte("shift_jis", "shift_jis")],
  [/^(?:(?:cp|ms)?932|mskanji|windows31j)$/, multiByte("cp932", "shift_jis")],
  [/^(?:eucjp|ujis)$/, multiByte("euc_jp", "euc-jp")],
  [/^iso2022jp$/, multiByte("iso2022_jp", "iso-2022-jp")],
  [/^(?:gbk|(?:cp|ms)?936|gb2312|euccn)$/, multiByte("gbk", "gbk")],
  [/^gb18030$/, multiByte("gb18030", "gb18030")],
  [/^(?:big5|big5tw|(?:cp|ms)?950)$/, multiByte("big5", "big5")],
  [/^euckr$/, multiByte("euc_kr", "euc-kr")],
];

/** Names that Python may know and we have no table for. These read ASCII as ASCII. */
const ASCII_COMPATIBLE = [
  /^(?:cp|ibm|ms|windows)?(?:154|437|7[237][057]|8[56]\d|949|1006|1051|1125|1361)$/,
  /^(?:l(?:atin)?\d+|ansi|mbcs|dbcs|oem|uhc|johab|r8|roman8|cpis|cpgr|cp866u|ruscii|palmos|charmap)$/,
  /^(?:arabic|chinese|cyrillic|cyrillicasian|greek8?|hebrew|korean|thai)$/,
  /^(?:(?:cs)?iso|x?mac|koi8|euc|gb|big5|hkscs|ks[cx]|kz|rk|s(?:hift)?jis|jisx|tis|pt|ecma|elot|asmo|strk|hproman)/,
  /^cs(?:ibm8|pc|pt|koi|big|euc|hp)/,
];
/** These do not. */
const OTHER = [
  /^(?:(?:cp|ibm|csibm)?(?:0?3[79]|273|424|500|875|1026|1140)|idna|punycode)$/,
  /^(?:ebcdic|(?:cs)?iso2022|hz|u(?:tf)?(?:7|16|32)|(?:raw)?unicode)/,
];

type CodecLookup = Codec | "ascii-compatible" | "unsupported" | "unknown";

export function findCodec(name: string): CodecLookup {
  const key = name.toLowerCase().replace(/[^a-z\d]/g, "");
  for (const [pattern, codec] of CODECS) {
    const match = pattern.exec(key);
    if (match !== null) return typeof codec === "function" ? codec(match[1] ?? "") : codec;
  }
  if (OTHER.some((pattern) => pattern.test(key))) return "unsupported";
  return ASCII_COMPATIBLE.some((pattern) => pattern.test(key)) ? "ascii-compatible" : "unknown";
}
