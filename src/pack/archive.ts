// The bytes of the file, plain or sealed.

import { largerThan, MAX_FILE_BYTES } from "../files/limits.js";
import { seal } from "../runtime/sealed/format.js";
import { sealedShebang, signature } from "../runtime/sealed/signature.js";
import { UsageError } from "../support/errors.js";
import { type Members, writeZip } from "./zip.js";

/** All that plain Python can see of a sealed archive. */
const NOTICE = `import sys

sys.exit(f"{sys.argv[0]} is a sealed archive. Run it with: mainspring run --key-file FILE {sys.argv[0]}")
`;

export function plainArchive(members: Members, interpreter = "/usr/bin/env python3"): Buffer {
  return writeZip(members, { prefix: shebangFor(interpreter) });
}

export function sealedArchive(members: Members, key: Uint8Array, interpreter?: string): Buffer {
  const shebang = interpreter === undefined ? Buffer.from(sealedShebang) : shebangFor(interpreter);
  const trailer = writeZip(new Map([["__main__.py", Buffer.from(NOTICE)]]), { comment: signature });
  const sealed = seal(writeZip(members), key, { shebang, trailer });
  if (sealed.length > MAX_FILE_BYTES) throw new UsageError(`the sealed archive is ${largerThan(MAX_FILE_BYTES)}`);
  return sealed;
}

function shebangFor(interpreter: string): Buffer {
  if (!/^[^\r\n\0]+$/.test(interpreter)) throw new UsageError("--shebang takes a command, on one line");
  return Buffer.from(`#!${interpreter.replace(/^#!/, "")}\n`);
}
