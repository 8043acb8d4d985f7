// Installed distributions, read from the metadata that installers leave.
import { fileURLToPath } from "node:url";
import { linesOf, readText } from "../files/text.js";
import type { FileTree } from "../files/tree.js";
import { filesBelow } from "./walk.js";

export interface Requirement {
  /** Normalised. */
  readonly name: string;
  readonly isExtra: boolean;
}

/** A name as PEP 503 compares it. */
export function normalisedName(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, "-");
}

/** The installer's notes on this machine, which mean nothing in an archive and would make two archives differ. */
const LOCAL_METADATA =
  /^(INSTALLER|REQUESTED|RECORD|SOURCES\.txt|direct_url\.json|installed-files\.txt|\w+_(cache|build)\.json)$/;

export class Distribution {
  private listed: readonly string[] | undefined;
  private described: readonly string[] | undefined;

  /** `site` is the entry of the path that holds `metadataName`, a `.dist-info` or an `.egg-info`. */
  constructor(
    private readonly tree: FileTree,
    readonly site: string,
    readonly metadataName: string,
  ) {}

  /** The normalised name. */
  get key(): string {
    return normalisedName(this.metadataName.replace(/(-.*)?\.(dist|egg)-info$/, ""));
  }

  get name(): string {
    return this.fields("Name")[0] ?? this.key;
  }

  get version(): string {
    return this.fields("Version")[0] ?? "";
  }

  get licence(): string | undefined {
    const classified = this.fields("Classifier").filter((text) => text.startsWith("License ::"));
    const named = this.fields("License").filter((text) => text.length < 40 && text !== "UNKNOWN");
    return this.fields("License-Expression")[0] ?? classified[0]?.split(":: ").at(-1) ?? named[0];
  }

  /** Markers are not evaluated: whether a requirement is installed tells as much. */
  get requirements(): Requirement[] {
    const requirementOf = (text: string, isExtra: boolean) => ({
      name: normalisedName(/^[\w.-]*/.exec(text)?.[0] ?? ""),
      isExtra,
    });
    let section = "";
    const ofEgg = this.lines("requires.txt").flatMap((line) => {
      if (!line.startsWith("[")) return [requirementOf(line, /^\[[^:]/.test(section))];
      section = line;
      return [];
    });
    return [...this.fields("Requires-Dist").map((text) => requirementOf(text, /;.*\bextra\b/.test(text))), ...ofEgg];
  }

  /** The checkout that an editable install points to. */
  get checkout(): string | undefined {
    try {
      const { url, dir_info } = JSON.parse(this.lines("direct_url.json").join(""));
      return dir_info.editable ? fileURLToPath(url) : undefined;
    } catch {
      return undefined;
    }
  }

  /** Its files in the site folder, but for metadata, named as in an archive. */
  get files(): readonly string[] {
    const recorded = () => this.lines("RECORD").map(recordedName);
    const isOwn = (name: string) =>
      !name.startsWith(`${this.metadataName}/`) && !/^([a-z]:)?\/|\\|(^|\/)(\.\.?|__pycache__)(\/|$)/i.test(name);
    this.listed ??= (this.hasRecord ? recorded() : this.unrecordedFiles()).filter(isOwn).sort();
    return this.listed;
  }

  /** Its outermost modules and regular packages. */
  get rootModules(): string[] {
    const files = new Set(this.files);
    const roots = this.files.flatMap((file) => {
      const parts = /^([\w/]+)\.(py|([\w-]+\.)?(so|pyd))$/.exec(file)?.[1]?.split("/") ?? [];
      const depth = parts.findIndex((_, at) => files.has([...parts.slice(0, at + 1), "__init__.py"].join("/")));
      return (depth < 0 ? parts : parts.slice(0, depth + 1)).join(".") || [];
    });
    return [...new Set(roots)];
  }

  get hasRecord(): boolean {
    return this.tree.kindOf(this.pathOf(`${this.metadataName}/RECORD`)) === "file";
  }

  get metadataFiles(): string[] {
    const folder = this.pathOf(this.metadataName);
    if (this.tree.kindOf(folder) === "file") return [this.metadataName];
    const names = filesBelow(this.tree, folder).filter((name) => !LOCAL_METADATA.test(name));
    return names.map((name) => `${this.metadataName}/${name}`);
  }

  /** Its RECORD, cut down to the files that are packed. */
  recordOf(isPacked: (name: string) => boolean): string {
    const kept = this.lines("RECORD").filter((line) => isPacked(recordedName(line)));
    return `${[...kept.sort(), `${this.metadataName}/RECORD,,`].join("\n")}\n`;
  }

  pathOf(name: string): string {
    return this.tree.paths.join(this.site, name);
  }

  /** Linux distributions remove RECORD, and eggs never had one. */
  private unrecordedFiles(): string[] {
    const declared = this.lines("top_level.txt");
    return (declared.length > 0 ? declared : [this.key.replaceAll("-", "_")]).flatMap((top) => {
      if (!/^\w+$/.test(top)) return [];
      const modules = [...(this.tree.list(this.site)?.keys() ?? [])].filter((name) => isModuleFile(top, name));
      return [...modules, ...filesBelow(this.tree, this.pathOf(top)).map((name) => `${top}/${name}`)];
    });
  }

  private fields(name: string): string[] {
    this.described ??= this.headers();
    return this.described.filter((line) => line.startsWith(`${name}:`)).map((it) => it.slice(name.length + 1).trim());
  }

  private headers(): string[] {
    const files = ["METADATA", "PKG-INFO", ""].map((name) => this.pathOf(`${this.metadataName}/${name}`));
    const text = files.map((file) => readText(this.tree, this.tree.paths.resolve(file))?.text).find(Boolean) ?? "";
    return linesOf(text.split(/\r?\n\r?\n/, 1)[0] ?? "");
  }

  private lines(name: string): string[] {
    return linesOf(readText(this.tree, this.pathOf(`${this.metadataName}/${name}`))?.text ?? "").filter(Boolean);
  }
}

function isModuleFile(module: string, name: string): boolean {
  return name.startsWith(`${module}.`) && /\.(py|so|pyd)$/.test(name);
}

/** The first field of a line of CSV. */
function recordedName(line: string): string {
  return /^"((?:[^"]|"")*)"/.exec(line)?.[1]?.replaceAll('""', '"') ?? line.split(",", 1)[0] ?? "";
}

/** The distributions on a path, in its order. */
export class Distributions {
  readonly all: readonly Distribution[];
  private owners: Map<string, Distribution> | undefined;

  /** Outside `sites`, metadata without a RECORD is what a build left in a checkout: it owns nothing. */
  constructor(
    private readonly tree: FileTree,
    path: readonly string[],
    private readonly sites: readonly string[],
  ) {
    this.all = [...new Set(path)].flatMap((entry) => {
      const names = [...(tree.list(entry)?.keys() ?? [])].filter((name) => /\.(dist|egg)-info$/.test(name));
      return names.sort().map((name) => new Distribution(tree, entry, name));
    });
  }

  named(name: string): Distribution | undefined {
    return this.all.find(({ key }) => key === normalisedName(name));
  }

  ownerOf(file: string): Distribution | undefined {
    this.owners ??= new Map(
      this.all.filter((it) => this.isInstalled(it)).flatMap((it) => it.files.map((name) => [it.pathOf(name), it])),
    );
    return this.owners.get(this.tree.paths.normalize(file));
  }

  isInstalled(distribution: Distribution): boolean {
    return distribution.hasRecord ? distribution.checkout === undefined : this.sites.includes(distribution.site);
  }
}
