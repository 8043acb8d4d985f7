import { closeSync, openSync, readSync } from "node:fs";
import type { Variables } from "../../environment/variables.js";
import { reasonOf } from "../../files/disk.js";
import { decodeText } from "../../files/text.js";
import { UsageError } from "../../support/errors.js";

export interface KeyOptions {
  readonly keyFile?: string;
  /** The name of a variable. */
  readonly keyEnv?: string;
}

const defaultKeyVariable = "MAINSPRING_KEY";
const keyLength = 32;
const longestKeyFile = 1024;
const howToMakeOne = "make one with: openssl rand -hex 32 > app.key";

/** No message repeats an option's value where that may be the key itself, typed there by mistake. */
export function readKey({ keyFile, keyEnv }: KeyOptions, variables: Variables): Buffer {
  if (keyFile !== undefined && keyEnv !== undefined) throw new UsageError("give --key-file or --key-env, not both");
  if (decodeKey(keyFile ?? keyEnv ?? "")) {
    throw new UsageError("a key is never taken from the command line: name a file or a variable that holds it");
  }
  if (keyFile !== undefined) return keyInFile(readStart(keyFile)) ?? refuse(`the file ${keyFile}`);
  const name = keyEnv ?? defaultKeyVariable;
  const text = variables[name];
  if (text) return decodeKey(text) ?? refuse(`the variable ${name}`);
  if (keyEnv !== undefined) throw new UsageError(`the variable ${name}, named by --key-env, is not set`);
  throw new UsageError(`a sealed archive needs a key: give --key-file FILE or --key-env NAME, or set ${name}`);
}

/** The variables less the default one and each that holds this key, under whatever name. */
export function withoutKey(variables: Variables, key: Buffer): Variables {
  const isSecret = (name: string, text = "") => name === defaultKeyVariable || decodeKey(text)?.equals(key);
  return Object.fromEntries(Object.entries(variables).filter(([name, text]) => !isSecret(name, text)));
}

export function keyInFile(contents: Uint8Array): Buffer | undefined {
  if (contents.length === keyLength) return Buffer.from(contents);
  return contents.length < longestKeyFile ? decodeKey(decodeText(contents).text) : undefined;
}

function decodeKey(text: string): Buffer | undefined {
  const trimmed = text.trim();
  if (/^[\da-f]{64}$/i.test(trimmed)) return Buffer.from(trimmed, "hex");
  return /^[\w+/-]{43}=$/.test(trimmed) ? Buffer.from(trimmed, "base64") : undefined;
}

/** Reads by descriptor, since the file may be a pipe from a secret store or a device with no end. */
function readStart(file: string): Buffer {
  const buffer = Buffer.alloc(longestKeyFile);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    let length = 0;
    for (let count = 1; count > 0 && length < buffer.length; length += count) {
      count = readSync(descriptor, buffer, length, buffer.length - length, null);
    }
    return buffer.subarray(0, length);
  } catch (error) {
    throw new UsageError(`cannot read the key file ${file}: ${reasonOf(error)}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function refuse(place: string): never {
  throw new UsageError(
    `${place} holds no key: a key is ${keyLength} random bytes, as 64 hex digits or in base64; ${howToMakeOne}`,
  );
}
