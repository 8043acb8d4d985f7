// What may be executed of each subject. A program is never run.
import { importsInFile, parsedModule } from "../../facts/files.js";
import { namesAskedBy } from "../../facts/imports.js";
import { guardsOf } from "../../facts/main-guard.js";
import type { Application } from "../../frameworks/adapter.js";
import { topOf } from "../../importlib/resolve.js";
import type { Launch } from "../../launch/launch.js";
import { mainFileOf } from "../../project/package-roots.js";
import { lineageOf } from "../../project/projects.js";
import type { Module, Start, Subject } from "../../project/subject.js";
import type { Step } from "../../runtime/trials/steps.js";
import { groupBy } from "../../support/collections.js";
import type { Prediction } from "../analyze.js";
import { packagesAbove } from "./prerequisites.js";
import type { SkipReason } from "./report.js";

export class Selection {
  private readonly modulesByFile: ReadonlyMap<string | undefined, readonly Module[]>;
  private importedNames: ReadonlySet<string> | undefined;

  constructor(private readonly prediction: Prediction) {
    this.modulesByFile = groupBy(prediction.inventory.modules, ({ file }) => file);
  }

  isExempt(subject: Subject): boolean {
    const { environment, inventory } = this.prediction;
    const { paths } = environment.tree;
    if (subject.file === undefined) return false;
    const folder = paths.dirname(subject.file);
    if (paths.basename(subject.file) === "setup.py" && !inventory.layout.isInPackage(folder)) return true;
    const exempt = lineageOf(inventory.projects.of(folder)).flatMap(({ settings }) => settings.neverExecute);
    const names = (this.modulesByFile.get(subject.file) ?? []).flatMap(({ name }) => [...packagesAbove(name), name]);
    return names.some((name) => exempt.includes(name));
  }

  stepFor(subject: Subject, start: Start): Step | SkipReason {
    if (this.isExempt(subject)) return "exempt";
    if (subject.role === "module") {
      if (this.isProgram(subject)) return "program";
      if (start.kind === "import") return { kind: "imports", target: [start.name] };
      if (start.target.kind === "code") return { kind: "code", target: start.target.code };
    } else {
      const application = this.prediction.inventory.applications.get(subject);
      if (application) return { kind: "code", target: sureCodeOf(application) };
    }
    return this.stepBeforeMain(this.prediction.simulator.exact.launchOf(start)) ?? "program";
  }

  /** All that a launch does before its guarded main, or before it calls its function. */
  private stepBeforeMain(launch: Launch): Step | undefined {
    const { main } = launch;
    if (main.kind === "function") {
      return { kind: "code", target: `from ${main.module} import ${main.attribute.split(".")[0]}; ${main.attribute}` };
    }
    const file = mainFileOf(launch);
    const guards = this.guardsIn(file);
    // A file with code for when it is not main would execute that here, as its launch never does.
    if (file === undefined || guards.length === 0 || guards.some(({ asImport }) => asImport.length > 0))
      return undefined;
    return main.kind === "module" ? { kind: "module", target: main.name } : { kind: "script", target: file };
  }

  private isProgram({ file, name, isScript, collectedFrom }: Module): boolean {
    const { environment, inventory } = this.prediction;
    if (collectedFrom !== undefined || this.guardsIn(file).length > 0) return false;
    if (isScript) return true;
    return !inventory.layout.isInPackage(environment.tree.paths.dirname(file)) && !this.isImported(name);
  }

  private guardsIn(file: string | undefined) {
    return guardsOf(parsedModule(this.prediction.environment.sources, file)?.body ?? []);
  }

  private isImported(name: string): boolean {
    const { environment, inventory } = this.prediction;
    const askedBy = (importer: Module) =>
      importsInFile(environment.sources, importer.file)
        .flatMap(({ statement }) => namesAskedBy(statement, importer.package))
        // `redis.py` may import the library of its name.
        .filter((asked) => topOf(asked) !== importer.name);
    const steps = [...inventory.applications.values()].flatMap((application) => application.steps);
    const referenced = steps.map(({ because }) => because.text.replace(":", "."));
    this.importedNames ??= new Set(
      [...inventory.modules.flatMap(askedBy), ...referenced].flatMap((it) => [...packagesAbove(it), it]),
    );
    return this.importedNames.has(name);
  }
}

/** One step a line. Those that may not happen are left to the framework, which does them if they do. */
function sureCodeOf({ steps }: Application): string {
  const isAnySure = steps.some(({ because }) => because.isCertain);
  return steps.map(({ executed, because }) => (because.isCertain || !isAnySure ? executed : "")).join("\n");
}
