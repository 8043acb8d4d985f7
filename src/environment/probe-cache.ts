import { join } from "node:path";
import { cacheName, undamaged, withCopy } from "../files/cache.js";
import { readWhole, stampFrom, statOf } from "../files/disk.js";
import { writeAtomically } from "../files/write.js";
import type { Interpreter, ProbedModule } from "./environment.js";

/** Raise it with any change to this layout or to what the probe reports. */
const FORMAT = 5;

interface Header {
  readonly format: number;
  readonly key: string;
  /** The files whose change makes the answer stale, each with its stamp. */
  readonly stamps: Readonly<Record<string, string>>;
  readonly interpreter: Omit<Interpreter, "probedModules">;
  /** Where each module's JSON begins and ends, in bytes after this line. */
  readonly spans: Readonly<Record<string, readonly [number, number]>>;
}

export class ProbeCache {
  constructor(private readonly folder: string) {}

  /** Undefined where there is no answer, or a stale or damaged one. */
  load(key: string): Interpreter | undefined {
    const { contents } = readWhole(this.fileOf(key));
    const bytes = contents.kind === "bytes" && undamaged(contents.bytes);
    if (!bytes) return undefined;
    const lineEnd = bytes.indexOf("\n");
    const body = bytes.subarray(lineEnd + 1);
    try {
      const header: Header = JSON.parse(bytes.toString("utf8", 0, lineEnd));
      if (header.format !== FORMAT || header.key !== key) return undefined;
      if (Object.entries(header.stamps).some(([file, stamp]) => stampFrom(statOf(file)) !== stamp)) return undefined;
      return { ...header.interpreter, probedModules: lazyModules(header.spans, body) };
    } catch {
      return undefined;
    }
  }

  /** The answer stands until one of `watched` changes. A cache that cannot be written only costs time. */
  store(key: string, { probedModules, ...interpreter }: Interpreter, watched: readonly string[]): void {
    const spans: Record<string, [number, number]> = {};
    let bodySize = 0;
    const texts = Object.entries(probedModules).map(([name, module]) => {
      const text = JSON.stringify(module);
      const start = bodySize;
      bodySize += Buffer.byteLength(text);
      spans[name] = [start, bodySize];
      return text;
    });
    const stamps = Object.fromEntries(watched.map((file) => [file, stampFrom(statOf(file))]));
    const header: Header = { format: FORMAT, key, stamps, interpreter, spans };
    try {
      writeAtomically(this.fileOf(key), withCopy(Buffer.from(`${JSON.stringify(header)}\n${texts.join("")}`)));
    } catch {}
  }

  private fileOf(key: string): string {
    return join(this.folder, `interpreters-${FORMAT}`, cacheName(key));
  }
}

function lazyModules(spans: Header["spans"], body: Buffer): Record<string, ProbedModule> {
  const modules: Record<string, ProbedModule> = Object.create(null);
  for (const name in spans) {
    let module: ProbedModule | undefined;
    const get = () => (module ??= JSON.parse(body.toString("utf8", ...(spans[name] ?? []))));
    Object.defineProperty(modules, name, { get, enumerable: true });
  }
  return modules;
}
