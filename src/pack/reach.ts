// From main to every module and distribution that it can import.

import type { Distribution } from "../environment/distributions.js";
import { extrasIn } from "../environment/requirements.js";
import { parentName, topOf } from "../importlib/resolve.js";
import { quoteWord } from "../launch/shell.js";
import type { Boundary } from "./boundary.js";
import { type Edge, type Module, type Modules, memberOf } from "./modules.js";
import type { LeftOut, Obstacle } from "./result.js";
import type { Selection } from "./selection.js";

export interface Step {
  readonly name: string;
  /** As in "imported by shop/cli.py:3". */
  readonly reason: string;
  /** Whether the program cannot do without it. What it can do without is left out where it cannot be packed. */
  readonly isNeeded: boolean;
  readonly importer?: Module;
}

export class Reach {
  /** Each with the reason for which it was first reached. */
  readonly modules = new Map<Module, string>();
  readonly distributions = new Map<Distribution, string>();
  readonly leftOut = new Map<string, LeftOut>();
  /** By the distribution or the module at fault. */
  readonly obstacles = new Map<string, Obstacle>();
  private readonly needed: Step[] = [];
  private readonly optional: Step[] = [];
  private readonly followedAsNeeded = new Set<Module>();

  constructor(
    private readonly graph: Modules,
    private readonly selection: Selection,
    private readonly boundary: Boundary,
    private readonly standardNames: readonly string[],
  ) {}

  follow(...steps: Step[]): void {
    for (const step of steps) this.enqueue(step);
    for (let step = this.next(); step; step = this.next()) this.take(step);
  }

  /** A distribution is packed whole, since it may load its own modules by names that no analysis can find. */
  addDistribution(distribution: Distribution, reason: string, isNeeded: boolean): void {
    const roots = distribution.rootModules;
    if (roots.length === 0) this.record(distribution, reason);
    const isPlain = (name: string) => !name.startsWith("_") && this.graph.find(name)?.kind === "python";
    for (const name of roots.some(isPlain) ? roots.filter(isPlain) : roots) this.enqueue({ name, reason, isNeeded });
  }

  /** What is needed comes first, so that nothing is left out as optional and then found to be needed. */
  private next(): Step | undefined {
    return this.needed.shift() ?? this.optional.shift();
  }

  private enqueue(step: Step): void {
    (step.isNeeded ? this.needed : this.optional).push(step);
  }

  private take(step: Step): void {
    const parts = step.name.split(".");
    const modules: Module[] = [];
    for (let depth = 1; depth <= parts.length; depth++) {
      const module = this.packable(parts.slice(0, depth).join("."), step);
      // The packages on the way may provide the rest of the name themselves, through `sys.modules`.
      if (!module) break;
      modules.push(module);
    }
    const fresh = modules.filter((it) => !(step.isNeeded ? this.followedAsNeeded : this.modules).has(it));
    if (fresh.length === 0 || (!step.isNeeded && !this.isWorthPacking(modules, step))) return;
    for (const module of fresh) this.add(module, step);
  }

  private packable(name: string, step: Step): Module | undefined {
    const verdict = this.selection.verdictOn(name);
    const module = this.graph.find(name);
    if (verdict) this.leave({ name, kind: verdict, reason: step.reason });
    else if (!module) this.noteMissing(name, step);
    else if (module.kind !== "standard" && this.admits(module, step)) return module;
    return undefined;
  }

  private add(module: Module, { name, reason, isNeeded }: Step): void {
    if (!this.modules.has(module)) this.modules.set(module, module.name === name ? reason : `holds ${name}`);
    if (isNeeded) this.followedAsNeeded.add(module);
    this.leftOut.delete(module.name);
    if (module.distribution) this.record(module.distribution, reason);
    for (const edge of this.graph.edgesOf(module)) {
      const [top = ""] = edge.name.split(".");
      if (top === "__main__" || (edge.timing === "tried" && !this.graph.find(top))) continue;
      const reason = `imported by ${memberOf(module)}:${edge.line}`;
      this.enqueue({ name: edge.name, reason, isNeeded: isNeeded && isBinding(edge, module), importer: module });
    }
  }

  private record(distribution: Distribution, reason: string): void {
    if (this.distributions.has(distribution)) return;
    this.distributions.set(distribution, reason);
    for (const { name, marker } of distribution.requirements) {
      const required = extrasIn(marker).length > 0 ? undefined : this.graph.distributions.named(name);
      if (required) this.addDistribution(required, `required by ${distribution.name}`, false);
    }
  }

  private admits(module: Module, { reason, isNeeded }: Step): boolean {
    const { name, file } = module;
    if (module.kind === "native" && isNeeded) {
      const culprit = module.distribution?.key ?? name;
      if (!this.obstacles.has(culprit)) this.obstacles.set(culprit, nativeObstacle(module, reason));
      return false;
    }
    const objection = file === undefined ? undefined : this.boundary.objectionTo(file);
    if (objection === undefined) return true;
    const help = `if it belongs in the archive, say so with --include ${quoteWord(name)}`;
    if (isNeeded) this.obstacles.set(name, { message: `${name} (${file}) is not packed: ${objection}`, help });
    else this.leave({ name, kind: "outside", reason: objection, remedy: ["--include", name] });
    return false;
  }

  /** Without these two tests, one `try: import` in a dependency could bring in a whole environment. */
  private isWorthPacking(modules: readonly Module[], { name, reason, importer }: Step): boolean {
    const entry = modules.find((module) => module.distribution);
    if (entry?.distribution && this.isUndeclared(entry.distribution, importer, name)) {
      const why = `${reason}, but ${importer?.distribution?.name} does not require it`;
      this.leave({ name: entry.name, kind: "undeclared", reason: why, remedy: ["--include", entry.name] });
      return false;
    }
    const native = this.graph.nativeNeededBy(name, (it) => this.selection.verdictOn(it) !== undefined);
    if (!native) return true;
    const nature = native.name === name ? "is a native extension" : `needs the native extension ${native.name}`;
    this.leave({ name, kind: "native", reason: `${reason}, and ${nature}` });
    return false;
  }

  private isUndeclared(wanted: Distribution, importer: Module | undefined, name: string): boolean {
    if (!importer?.distribution || this.distributions.has(wanted)) return false;
    if (importer.distribution.requirements.some((it) => it.key === wanted.key)) return false;
    return !this.graph.edgesOf(importer).some((edge) => edge.name === name && edge.timing === "always");
  }

  /** Dependencies import much that is not there, and modules may put other names into `sys.modules`. */
  private noteMissing(name: string, { reason, importer }: Step): void {
    const parent = name.includes(".") ? this.graph.find(parentName(name)) : undefined;
    if (!importer || importer.distribution || parent?.distribution || this.standardNames.includes(name)) return;
    this.leave({ name, kind: "missing", reason: `${reason}, but not found` });
  }

  private leave(leftOut: LeftOut): void {
    if (!this.leftOut.has(leftOut.name)) this.leftOut.set(leftOut.name, leftOut);
  }
}

/** The project's functions are there to be called. Of a dependency's, most are not. */
function isBinding({ timing }: Edge, importer: Module): boolean {
  return timing === "always" || (timing === "sometimes" && !importer.distribution);
}

function nativeObstacle({ name, file, distribution }: Module, reason: string): Obstacle {
  const external = distribution?.name ?? topOf(name);
  return {
    message: `${name} is a native extension, which Python cannot load from an archive (${file}, ${reason})`,
    help: `leave it to the environment that runs the archive, with --external ${quoteWord(external)}`,
  };
}
