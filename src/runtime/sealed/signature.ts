import type { Launch } from "../../launch/launch.js";
import { UsageError } from "../../support/errors.js";

/** Follows the shebang line, and ends the file. No Python source can hold it, since it has a NUL byte. */
export const signature = Buffer.from("\x89SEALED\0", "latin1");
export const sealedShebang = "#!/usr/bin/env -S mainspring run\n";

export interface SealedFile {
  readonly path: string;
  readonly bytes: Buffer;
}

/** Where the header begins: after the shebang line, if there is one. */
export function headerOffset(file: Buffer): number {
  return file.toString("latin1", 0, 2) === "#!" ? file.indexOf("\n") + 1 : 0;
}

/** Either signature is enough, so that a cut or damaged archive is refused and never taken for a script. */
function hasSignature(file: Buffer): boolean {
  const start = headerOffset(file);
  const opening = file.subarray(start, start + signature.length);
  return signature.equals(opening) || signature.equals(file.subarray(-signature.length));
}

/** What is left of an archive that was cut before the end of its first signature. Python would run it as a comment. */
function isStump(path: string, file: Buffer): boolean {
  const start = Buffer.concat([Buffer.from(sealedShebang), signature]);
  return path.endsWith(".pyz") && start.subarray(0, file.length).equals(file);
}

/** The file that a launch runs, if it is a sealed archive. A damaged one may pass for a script. */
export function sealedTarget({ main, environment: { tree } }: Launch): SealedFile | undefined {
  const path = main.kind === "container" ? main.path : main.kind === "script" ? main.file : undefined;
  if (path === undefined || tree.kindOf(path) !== "file") return undefined;
  const contents = tree.read(path);
  if (contents.kind !== "bytes") return undefined;
  const bytes = Buffer.from(contents.bytes.buffer, contents.bytes.byteOffset, contents.bytes.byteLength);
  return hasSignature(bytes) || isStump(path, bytes) ? { path, bytes } : undefined;
}

export function refuseSealed(launch: Launch): void {
  const sealed = sealedTarget(launch);
  if (!sealed) return;
  throw new UsageError(
    `${sealed.path} is a sealed archive: its code is encrypted, and only a plain 'mainspring run' opens it. ` +
      "Use the launch that it was packed from instead",
  );
}
