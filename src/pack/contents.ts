// The files of the archive: each is read once, and passes the guards on its way in.

import type { Distribution } from "../environment/distributions.js";
import { isInside } from "../files/paths.js";
import type { FileTree } from "../files/tree.js";
import type { Boundary } from "./boundary.js";
import { metadataFilesOf, packedRecordOf } from "./distributions.js";
import type { IncludedFile } from "./inclusions.js";
import { type Module, type Modules, memberOf } from "./modules.js";
import type { LeftOut, PackedFile } from "./result.js";
import { secretKind } from "./secrets.js";
import type { Selection } from "./selection.js";
import { filesBelow, isClutter } from "./walk.js";

const NATIVE_FILE = /\.(so(\.\d+)*|pyd|dll|dylib)$/;
const PYTHON_FILE = /\.pyc?$/;
/** What editors, builds and earlier runs of `pack` leave in a package. */
const LEFTOVER = /^\.|(~|\.(pyo|pyz|swp|orig|rej))$/;

type SourcedFile = PackedFile & { readonly source: string };

export interface Guards {
  readonly selection: Selection;
  readonly boundary: Boundary;
  /** The real path of the archive being written. */
  readonly output: string;
  /** Whether these bytes are the key that seals the archive. */
  readonly isKey: (contents: Uint8Array) => boolean;
}

export class Contents {
  readonly members = new Map<string, Uint8Array>();
  readonly files: PackedFile[] = [];
  readonly leftOut = new Map<string, LeftOut>();

  constructor(
    private readonly tree: FileTree,
    private readonly modules: Modules,
    private readonly guards: Guards,
  ) {}

  /** The first file of a name stays. */
  add(file: PackedFile, bytes: Uint8Array): void {
    if (this.members.has(file.name)) return;
    this.members.set(file.name, bytes);
    this.files.push(file);
    this.leftOut.delete(file.name);
  }

  addModule(module: Module, reason: string): void {
    const name = memberOf(module);
    if (module.file === undefined) this.members.set(name, new Uint8Array());
    else this.addUnguarded({ name, kind: module.distribution ? "dependency" : "module", source: module.file, reason });
  }

  addIncluded({ member, file, reason, isNamed }: IncludedFile): void {
    const packed = { name: member, kind: "data", source: file, reason } as const;
    if (isNamed) this.addUnguarded(packed);
    else this.addGuarded(packed);
  }

  /** What lies in a package and is not code. A package within it has its own, and may not be reached at all. */
  addDataOf({ name, kind, folders = [] }: Module): void {
    const { tree, guards } = this;
    const prefix = `${name.replaceAll(".", "/")}/`;
    // A namespace package is any folder at all, so only the project's count.
    for (const folder of folders.filter((it) => kind !== "namespace" || this.isProjectFolder(it))) {
      const enters = (inner: string) => {
        if (isClutter(tree, inner)) return false;
        const member = `${prefix + tree.paths.relative(folder, inner).replaceAll(tree.paths.sep, "/")}/`;
        if (tree.kindOf(tree.paths.join(inner, "__init__.py")) || guards.selection.excludesFile(member, inner))
          return false;
        // In a namespace package, any folder with code in it is a package.
        return this.isAtOrBelowBoundary(member, inner) && !(kind === "namespace" && this.holdsCode(inner));
      };
      for (const file of filesBelow(tree, folder, enters).filter((it) => !PYTHON_FILE.test(it))) {
        const source = tree.paths.join(folder, file);
        const baseName = tree.paths.basename(source);
        if (LEFTOVER.test(baseName) && !secretKind([baseName])) continue;
        this.addGuarded({ name: prefix + file, kind: "data", source, reason: `data of ${name}` });
      }
    }
  }

  addDistribution(distribution: Distribution): void {
    const reason = `part of ${distribution.name}`;
    const hidden = distribution.rootModules.filter((name) => this.modules.find(name)?.distribution !== distribution);
    const isHidden = (name: string) => hidden.some((root) => name.replaceAll("/", ".").startsWith(`${root}.`));
    for (const name of distribution.files) {
      const source = distribution.pathOf(name);
      // Python reads no `.pth` in an archive. An extension that matters was reported when it was reached.
      if (/^[^/]*\.pth$/.test(name) || NATIVE_FILE.test(name) || isHidden(name) || !this.tree.kindOf(source)) continue;
      this.addGuarded({ name, kind: "dependency", source, reason });
    }
    this.addMetadata(distribution);
  }

  addMetadata(distribution: Distribution): void {
    const reason = `metadata of ${distribution.name}`;
    for (const name of metadataFilesOf(distribution)) {
      this.addGuarded({ name, kind: "metadata", source: distribution.pathOf(name), reason });
    }
    if (!distribution.hasRecord) return;
    const record = Buffer.from(packedRecordOf(distribution, (name) => this.members.has(name)));
    this.add({ name: `${distribution.metadataName}/RECORD`, kind: "metadata", source: null, reason }, record);
  }

  private holdsCode(folder: string): boolean {
    const enters = (inner: string) => !isClutter(this.tree, inner) && !this.guards.boundary.objectionTo(inner);
    return filesBelow(this.tree, folder, enters).some((name) => PYTHON_FILE.test(name));
  }

  private isProjectFolder(folder: string): boolean {
    const { paths } = this.tree;
    const isInstalled = this.modules.sites.some((site) => isInside(paths, site, folder));
    return !isInstalled && this.guards.boundary.isTrusted(folder);
  }

  private addGuarded(file: SourcedFile): void {
    const { name, source } = file;
    if (this.members.has(name) || this.guards.selection.excludesFile(name, source)) return;
    const bytes = this.isAtOrBelowBoundary(name, source) ? this.read(file) : undefined;
    if (!bytes || this.isEarlierArchive(source, bytes)) return;
    const secret = this.secretIn(file, bytes);
    if (secret) this.leave({ name, kind: "secret", reason: `it looks like ${secret}`, remedy: ["--include", source] });
    else if (NATIVE_FILE.test(name)) this.leave({ name, kind: "native", reason: "an archive cannot load native code" });
    else this.add(file, bytes);
  }

  private isEarlierArchive(source: string, bytes: Uint8Array): boolean {
    const start = String.fromCharCode(...bytes.subarray(0, 2));
    return this.tree.realPath(source) === this.guards.output && (start === "#!" || start === "PK");
  }

  private secretIn({ name, kind, source }: SourcedFile, bytes: Uint8Array): string | undefined {
    const realName = this.tree.paths.basename(this.tree.realPath(source));
    // Of the project's data, a folder's name counts too, as in "secrets/database".
    const names = name.split("/").slice(kind === "data" ? 0 : -1);
    return PYTHON_FILE.test(realName) ? undefined : secretKind([...names, realName], bytes);
  }

  private addUnguarded(file: SourcedFile): void {
    const bytes = this.read(file);
    if (bytes) this.add(file, bytes);
  }

  private isAtOrBelowBoundary(name: string, source: string): boolean {
    const reason = this.guards.boundary.objectionTo(source);
    const remedy = name.endsWith("/") ? {} : { remedy: ["--include", source] };
    if (reason) this.leave({ name, kind: "outside", reason, ...remedy });
    return reason === undefined;
  }

  private read({ name, source }: SourcedFile): Uint8Array | undefined {
    const contents = this.tree.read(source);
    if (contents.kind === "unreadable") {
      this.leave({ name, kind: "unreadable", reason: `cannot read ${source}: ${contents.reason}` });
    } else if (this.guards.isKey(contents.bytes)) {
      this.leave({ name, kind: "secret", reason: "it is the key of this archive, which is never packed" });
    } else return contents.bytes;
    return undefined;
  }

  private leave(leftOut: LeftOut): void {
    this.leftOut.set(leftOut.name, leftOut);
  }
}
