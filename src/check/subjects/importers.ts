import type { Environment } from "../../environment/environment.js";
import { Importer } from "../../frameworks/support/importer.js";
import { codeStart, type SearchPath } from "../../project/subject.js";
import { memoize } from "../../support/collections.js";
import { SimulationPool } from "../simulation-pool.js";
import type { SearchPaths } from "./search-paths.js";

/** One `Importer` for each search path of a check. */
export class Importers {
  private readonly pool: SimulationPool;

  constructor(
    environment: Environment,
    private readonly searchPaths: SearchPaths,
  ) {
    this.pool = new SimulationPool(environment);
  }

  /** With the folder first, and all of the project's roots. */
  readonly around = (folder: string): Importer => this.on(this.searchPaths.forImport(folder));

  /** With the folder first, and only what installing the project would add. */
  readonly within = (folder: string): Importer => this.on(this.searchPaths.forScript(folder));

  private readonly on = memoize(
    (path: SearchPath) => new Importer(path, (each, code) => this.pool.launchOf(codeStart(each, code))),
  );
}
