// A git repository, read from its files. git itself is not run: a checkout's settings can make it execute a program.
import { xdgFolder } from "../../environment/user-folders.js";
import type { Surroundings } from "../../environment/variables.js";
import { readText } from "../../files/text.js";
import { configuredPath, gitSettings } from "./config.js";
import { pathsInIndex } from "./index-file.js";

export class Repository {
  /** What belongs to this work tree alone, and what it shares with the linked ones. */
  private readonly ownFolder: string;
  private readonly commonFolder: string;
  private readonly settings: ReadonlyMap<string, string>;
  private tracked: ReadonlySet<string> | undefined;

  /** `top` holds `.git`, which in a linked work tree or a submodule is a file that names the folder. */
  constructor(
    private readonly surroundings: Surroundings,
    private readonly top: string,
  ) {
    const { paths } = surroundings.tree;
    const dotGit = paths.join(top, ".git");
    this.ownFolder = paths.resolve(top, /^gitdir: (.*)/.exec(this.textOf(dotGit))?.[1] ?? dotGit);
    this.commonFolder = paths.resolve(this.ownFolder, this.textOf(paths.join(this.ownFolder, "commondir")).trim());
    this.settings = gitSettings(surroundings, this.commonFolder);
  }

  get ignoresCase(): boolean {
    return /^(true|yes|on|1)$/i.test(this.settings.get("core.ignorecase") ?? "");
  }

  /** The user's patterns, then the repository's own. Every `.gitignore` wins over both. */
  get excludes(): string {
    const { surroundings, top } = this;
    const { paths } = surroundings.tree;
    const global =
      this.settings.get("core.excludesfile") ?? paths.join(xdgFolder(surroundings, "config"), "git", "ignore");
    const files = [configuredPath(surroundings, top, global), paths.join(this.commonFolder, "info", "exclude")];
    return files.map((file) => this.textOf(file)).join("\n");
  }

  /** Whether the index has this file, or one in this folder. The name starts from the top, and has "/" in it. */
  tracks(name: string): boolean {
    this.tracked ??= this.readTracked();
    return this.tracked.has(name);
  }

  private readTracked(): Set<string> {
    const { tree } = this.surroundings;
    const index = tree.read(tree.paths.join(this.ownFolder, "index"));
    const hashSize = this.settings.get("extensions.objectformat") === "sha256" ? 32 : 20;
    const tracked = new Set<string>();
    for (const path of index.kind === "bytes" ? pathsInIndex(index.bytes, hashSize) : []) {
      for (let name = path; name && !tracked.has(name); name = name.slice(0, Math.max(name.lastIndexOf("/"), 0))) {
        tracked.add(name);
      }
    }
    return tracked;
  }

  private textOf(file: string): string {
    return readText(this.surroundings.tree, file)?.text ?? "";
  }
}
