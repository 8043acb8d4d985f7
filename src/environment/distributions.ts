// Installed distributions, read from the metadata that installers leave.
import { fileURLToPath } from "node:url";
import { linesOf, readText } from "../files/text.js";
import type { FileTree } from "../files/tree.js";
import { parentName } from "../importlib/resolve.js";
import { groupBy, memoizeWeakly } from "../support/collections.js";
import type { Startup } from "./environment.js";
import { normalisedName, parseRequirement, type Requirement, RequirementError } from "./requirements.js";

export interface InstalledEntryPoint {
  /** Such as "console_scripts". */
  readonly group: string;
  readonly name: string;
  /** `pkg.mod:function`. */
  readonly reference: string;
}

const METADATA_SUFFIX = /(-.*)?\.(dist|egg)-info$/i;
const MODULE_FILE = /^([^.]+)\.(py|([\w-]+\.)?(so|pyd))$/;
const OUTSIDE_SITE = /^([a-z]:)?\/|\\|(^|\/)(\.\.?|__pycache__)(\/|$)/i;

export class Distribution {
  /** The normalised name. */
  readonly key: string;
  private listed: readonly string[] | undefined;
  private headers: readonly string[] | undefined;

  /** `site` is the entry of the path that holds `metadataName`, a `.dist-info` or an `.egg-info`. */
  constructor(
    readonly tree: FileTree,
    readonly site: string,
    readonly metadataName: string,
  ) {
    this.key = normalisedName(metadataName.replace(METADATA_SUFFIX, ""));
  }

  get name(): string {
    return this.fields("Name")[0] ?? this.key;
  }

  get version(): string {
    return this.fields("Version")[0] ?? "";
  }

  /** Those of its extras too, whose markers name the extra. One that is malformed is left out. */
  get requirements(): Requirement[] {
    const ofEgg = this.sectionedLines("requires.txt").map(([section, line]) => {
      const [extra, marker] = section.split(/:(.*)/);
      const conditions = [marker && `(${marker})`, extra && `extra == "${extra}"`].filter(Boolean);
      return conditions.length > 0 ? `${line} ; ${conditions.join(" and ")}` : line;
    });
    return [...this.fields("Requires-Dist"), ...ofEgg].flatMap((text) => {
      try {
        return parseRequirement(text);
      } catch (error) {
        if (error instanceof RequirementError) return [];
        throw error;
      }
    });
  }

  get entryPoints(): InstalledEntryPoint[] {
    return this.sectionedLines("entry_points.txt").flatMap(([group, line]) => {
      const [name, reference] = line.split(/=(.*)/).map((part) => part.trim());
      return name && reference ? { group, name, reference } : [];
    });
  }

  /** Its console and GUI scripts. */
  get commands(): InstalledEntryPoint[] {
    return this.entryPoints.filter(({ group }) => group === "console_scripts" || group === "gui_scripts");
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
    const isOwn = (name: string) => !name.startsWith(`${this.metadataName}/`) && !OUTSIDE_SITE.test(name);
    this.listed ??= (this.hasRecord ? this.lines("RECORD").map(recordedName) : this.unrecorded()).filter(isOwn).sort();
    return this.listed;
  }

  /** Its outermost modules and regular packages: `yaml`, or `google.protobuf` in a namespace package. */
  get rootModules(): string[] {
    const files = fileSetOf(this);
    const rootOf = (module: string) => {
      for (let end = module.indexOf("/"); end >= 0; end = module.indexOf("/", end + 1)) {
        if (files.has(`${module.slice(0, end)}/__init__.py`)) return module.slice(0, end);
      }
      return module;
    };
    const roots = new Set(this.files.map((file) => rootOf(MODULE_FILE.exec(file)?.[1] ?? "")));
    return [...roots].filter(Boolean).map((root) => root.replaceAll("/", "."));
  }

  get hasRecord(): boolean {
    return this.tree.kindOf(this.pathOf(`${this.metadataName}/RECORD`)) === "file";
  }

  pathOf(name: string): string {
    return this.tree.paths.join(this.site, name);
  }

  /** The values of one header of its core metadata. */
  fields(name: string): string[] {
    this.headers ??= this.readHeaders();
    const prefix = `${name.toLowerCase()}:`;
    const matching = this.headers.filter((line) => line.slice(0, prefix.length).toLowerCase() === prefix);
    return matching.map((line) => line.slice(prefix.length).trim());
  }

  /** The lines of a file in its metadata folder, without the empty ones. */
  lines(name: string): string[] {
    return linesOf(readText(this.tree, this.pathOf(`${this.metadataName}/${name}`))?.text ?? "").filter(Boolean);
  }

  private readHeaders(): string[] {
    const files = ["METADATA", "PKG-INFO", ""].map((name) => this.pathOf(`${this.metadataName}/${name}`));
    const text = files.map((file) => readText(this.tree, this.tree.paths.resolve(file))?.text).find(Boolean) ?? "";
    const [head = ""] = text.split(/\r?\n\r?\n/, 1);
    return linesOf(head.replace(/\r?\n(?=[ \t])/g, ""));
  }

  /** Each line with the `[section]` that it stands in. */
  private sectionedLines(name: string): [section: string, line: string][] {
    let section = "";
    return this.lines(name).flatMap((raw): [string, string][] => {
      const line = raw.trim();
      if (!line.startsWith("[")) return /^[^#;]/.test(line) ? [[section, line]] : [];
      section = line.slice(1, -1).trim();
      return [];
    });
  }

  /** Linux distributions remove RECORD, and eggs never had one. */
  private unrecorded(): string[] {
    const declared = this.lines("top_level.txt");
    const tops = declared.length > 0 ? declared : [this.key.replaceAll("-", "_")];
    const names = [...(this.tree.list(this.site)?.keys() ?? [])];
    const own = names.filter((name) => tops.includes(MODULE_FILE.exec(name)?.[1] ?? name));
    return own.flatMap((name) => this.filesAt(name, []));
  }

  /** `above` holds the real paths of the folders being listed, so that a link back to one is not followed. */
  private filesAt(name: string, above: readonly string[]): string[] {
    const path = this.tree.realPath(this.pathOf(name));
    if (this.tree.kindOf(path) !== "directory") return [name];
    const children = above.includes(path) ? [] : [...(this.tree.list(path)?.keys() ?? [])];
    return children.flatMap((child) => this.filesAt(`${name}/${child}`, [...above, path]));
  }
}

/** The first field of a line of RECORD, which is CSV. */
export function recordedName(line: string): string {
  return /^"((?:[^"]|"")*)"/.exec(line)?.[1]?.replaceAll('""', '"') ?? line.split(",", 1)[0] ?? "";
}

/** The distributions on a path, in its order. */
export class Distributions {
  readonly all: readonly Distribution[];
  private readonly byKey: ReadonlyMap<string, readonly [Distribution, ...Distribution[]]>;
  private byRootModule: Map<string, { distribution: Distribution }[]> | undefined;

  /** Outside `sites`, metadata without a RECORD is what a build left in a checkout: it owns nothing. */
  constructor(
    private readonly tree: FileTree,
    path: readonly string[],
    readonly sites: readonly string[] = path,
  ) {
    this.all = [...new Set(path)].flatMap((entry) => {
      const names = [...(tree.list(entry)?.keys() ?? [])].filter((name) => METADATA_SUFFIX.test(name));
      return names.sort().map((name) => new Distribution(tree, entry, name));
    });
    this.byKey = groupBy(this.all, ({ key }) => key);
  }

  named(name: string): Distribution | undefined {
    return this.byKey.get(normalisedName(name))?.[0];
  }

  ownerOf(file: string): Distribution | undefined {
    const { paths } = this.tree;
    const path = paths.normalize(file);
    const nameIn = (site: string) => paths.relative(site, path).replaceAll(paths.sep, "/");
    const near = this.all.filter(({ site }) => path.startsWith(site));
    const names = new Map([...new Set(near.map(({ site }) => site))].map((site) => [site, nameIn(site)]));
    const owns = (it: Distribution) => fileSetOf(it).has(names.get(it.site) ?? "") && this.isInstalled(it);
    // Most packages are named as their distribution is, which spares reading every RECORD.
    const isNamesake = (it: Distribution) => normalisedName(names.get(it.site) ?? "").startsWith(it.key);
    return near.filter(isNamesake).find(owns) ?? near.find(owns);
  }

  /** Those that hold a dotted module name. Several do where they overwrite one another, or share a package. */
  providersOf(module: string): Distribution[] {
    this.byRootModule ??= groupBy(
      this.all
        .filter((distribution) => this.isInstalled(distribution))
        .flatMap((distribution) => distribution.rootModules.map((root) => ({ root, distribution }))),
      ({ root }) => root,
    );
    const providers = this.byRootModule.get(module)?.map(({ distribution }) => distribution);
    return providers ?? (module.includes(".") ? this.providersOf(parentName(module)) : []);
  }

  /** The console or GUI script of this name. */
  command(name: string): InstalledEntryPoint | undefined {
    return this.all.flatMap(({ commands }) => commands).find((command) => command.name === name);
  }

  /** False for an editable install, whose modules are in its checkout. */
  isInstalled(distribution: Distribution): boolean {
    return distribution.hasRecord ? distribution.checkout === undefined : this.sites.includes(distribution.site);
  }
}

const fileSetOf = memoizeWeakly((distribution: Distribution) => new Set(distribution.files));

const byStartup = new WeakMap<Startup, Distributions>();

/** What an interpreter has installed, as it finds it once `site` has run. */
export function installedDistributions(tree: FileTree, startup: Startup): Distributions {
  const entries = startup.sysPath.filter(({ origin }) => origin !== "stdlib");
  const sites = entries.filter(({ origin }) => origin === "site-packages" || origin === "user-site");
  const pathsOf = (list: typeof entries) => list.map(({ path }) => path);
  const distributions = byStartup.get(startup) ?? new Distributions(tree, pathsOf(entries), pathsOf(sites));
  byStartup.set(startup, distributions);
  return distributions;
}
