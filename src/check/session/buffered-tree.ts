import { DiskTree, type Sightings } from "../../files/disk-tree.js";
import type { Contents, EntryKind } from "../../files/tree.js";
import type { SourceReader } from "../../syntax/sources.js";

/** The disk, with an editor's buffers in place of their files. It tells reads for parsing from all others. */
export class BufferedTree extends DiskTree {
  /** The files that were read other than by the parser, so that any byte of theirs may matter. */
  readonly readWhole = new Set<string>();
  readonly sourceReader: SourceReader = { read: (file) => super.read(file), bufferOf: (file) => this.bufferOf(file) };
  private readonly names: ReadonlySet<string>;
  private readonly listings = new Map<string, ReadonlyMap<string, EntryKind>>();

  /** `buffers` are by real path. */
  constructor(
    seen: Sightings,
    private readonly buffers: ReadonlyMap<string, string>,
  ) {
    super(seen);
    this.names = new Set([...buffers.keys()].map((file) => this.paths.basename(file)));
    for (const file of buffers.keys()) {
      const [folder, name] = [this.paths.dirname(file), this.paths.basename(file)];
      const listing = this.plainList(folder);
      if (listing && !listing.has(name)) this.listings.set(folder, new Map(listing).set(name, "file"));
    }
  }

  override read(file: string): Contents {
    this.readWhole.add(file);
    return super.read(file);
  }

  override plainKind(path: string): EntryKind | undefined {
    return this.buffers.has(path) ? "file" : super.plainKind(path);
  }

  override plainList(directory: string): ReadonlyMap<string, EntryKind> | undefined {
    return this.listings.get(directory) ?? super.plainList(directory);
  }

  protected override plainRead(file: string): Contents {
    const buffer = this.bufferOf(file);
    return buffer === undefined ? super.plainRead(file) : { kind: "bytes", bytes: Buffer.from(buffer) };
  }

  /** A buffer also shows through the links to its folder. */
  private bufferOf(file: string): string | undefined {
    if (this.names.size === 0 || !this.names.has(this.paths.basename(file))) return undefined;
    return this.buffers.get(file) ?? this.buffers.get(this.realPath(file));
  }
}
