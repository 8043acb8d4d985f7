// The layout is described in docs/sealed-format.md.
import { createCipheriv, createDecipheriv, createHash, createHmac, hkdfSync } from "node:crypto";
import { headerOffset, signature } from "./signature.js";

const formatVersion = 1;
const cipherName = "aes-256-gcm";
const tagLength = 16;

/** Offsets in the header, which begins with the signature. */
const field = { version: 8, keyId: 10, salt: 18, length: 50, end: 54 } as const;

export type Opening =
  | { readonly kind: "opened"; readonly contents: Buffer }
  | { readonly kind: "unknown-version"; readonly version: number }
  | { readonly kind: "cut" | "wrong-key" | "altered" };

/** What stands around the ciphertext, readable by all and authenticated with it. */
export interface Wrapping {
  readonly shebang: Uint8Array;
  /** Ends with the signature. */
  readonly trailer: Uint8Array;
}

export function seal(contents: Uint8Array, key: Uint8Array, { shebang, trailer }: Wrapping): Buffer {
  const salt = saltFor(key, [shebang, contents, trailer]);
  const header = Buffer.alloc(field.end);
  header.set(signature);
  header.writeUInt16BE(formatVersion, field.version);
  header.set(keyIdOf(key), field.keyId);
  header.set(salt, field.salt);
  header.writeUInt32BE(contents.length, field.length);

  const cipher = createCipheriv(cipherName, ...cipherKeyAndNonce(key, salt), { authTagLength: tagLength });
  cipher.setAAD(Buffer.concat([shebang, header, trailer]));
  return Buffer.concat([shebang, header, cipher.update(contents), cipher.final(), cipher.getAuthTag(), trailer]);
}

/** Gives the contents only once every byte of the file has been verified. */
export function open(file: Buffer, key: Uint8Array): Opening {
  const start = headerOffset(file) + field.end;
  if (file.length < start) return { kind: "cut" };
  const header = file.subarray(start - field.end, start);
  if (!signature.equals(header.subarray(0, field.version))) return { kind: "altered" };
  const version = header.readUInt16BE(field.version);
  if (version !== formatVersion) return { kind: "unknown-version", version };
  if (!keyIdOf(key).equals(header.subarray(field.keyId, field.salt))) return { kind: "wrong-key" };
  if (!signature.equals(file.subarray(-signature.length))) return { kind: "cut" };
  const end = start + header.readUInt32BE(field.length);
  if (file.length < end + tagLength) return { kind: "altered" };

  const salt = header.subarray(field.salt, field.length);
  const decipher = createDecipheriv(cipherName, ...cipherKeyAndNonce(key, salt), { authTagLength: tagLength });
  decipher.setAAD(Buffer.concat([file.subarray(0, start), file.subarray(end + tagLength)]));
  decipher.setAuthTag(file.subarray(end, end + tagLength));
  const contents = decipher.update(file.subarray(start, end));
  try {
    decipher.final();
  } catch {
    return { kind: "altered" };
  }
  return { kind: "opened", contents };
}

/** A keyed hash of the input, not a random value: equal inputs give equal files, and no others share a nonce. */
function saltFor(key: Uint8Array, parts: readonly Uint8Array[]): Buffer {
  const hmac = createHmac("sha256", derive(key, "salt", 32));
  for (const part of parts) hmac.update(createHash("sha256").update(part).digest());
  return hmac.digest();
}

function keyIdOf(key: Uint8Array): Buffer {
  return derive(key, "key id", field.salt - field.keyId);
}

function cipherKeyAndNonce(key: Uint8Array, salt: Uint8Array): [Buffer, Buffer] {
  return [derive(key, "cipher key", 32, salt), derive(key, "nonce", 12, salt)];
}

function derive(key: Uint8Array, purpose: string, length: number, salt: Uint8Array = new Uint8Array()): Buffer {
  return Buffer.from(hkdfSync("sha256", key, salt, `mainspring sealed ${formatVersion} ${purpose}`, length));
}
