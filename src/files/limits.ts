const MEBIBYTE = 2 ** 20;

/** The largest file, or member of an archive, that is read. */
export const MAX_FILE_BYTES = 128 * MEBIBYTE;
/** The largest table of contents of an archive. An archive is never read whole, so its own size is free. */
export const MAX_ARCHIVE_INDEX_BYTES = 64 * MEBIBYTE;
/** The most files and folders in an archive. */
export const MAX_ARCHIVE_ENTRIES = 500_000;

export function largerThan(limit: number): string {
  return `larger than the limit of ${limit / MEBIBYTE} MiB`;
}
