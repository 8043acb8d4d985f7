// The sentence that tells each step of a launch.
import type { Launch } from "../../launch/launch.js";
import { lineOf, shownPlace } from "../../rules/compose.js";
import { rootOf } from "../../rules/root-cause.js";
import { deepestFrame } from "../../simulate/outcome.js";
import type { Cause, Execution, Failure, Outcome, StackFrame } from "../../simulate/result.js";
import type { Uncompiled } from "../launch-ending.js";
import { displayPath } from "../terminal.js";

type NameMissing = Extract<Cause, { kind: "name-missing" }>;

export class Stories {
  constructor(private readonly launch: Launch) {}

  /** People know their main program by its file. */
  titleOf({ name, file }: Execution): string {
    if (name !== "__main__") return name;
    return file === undefined ? "the command" : displayPath(file, this.launch.cwd);
  }

  /** As in "shop.cart", or "shop.cart.total()". */
  titleOfFrame({ execution, functionName }: StackFrame): string {
    if (functionName === undefined) return this.titleOf(execution);
    return execution.name === "__main__" ? `${functionName}()` : `${execution.name}.${functionName}()`;
  }

  /** `caller` is the innermost frame that the page shows. */
  begin(module: Execution, caller: StackFrame | undefined): string {
    const title = this.titleOf(module);
    if (!caller) return `Python starts ${title}${module.name === "__main__" ? " as the main program" : ""}.`;
    const start = module.isCertain ? "starts" : "may start";
    return `${this.titleOfFrame(caller)} pauses at line ${lineOf(caller)}, and ${title} ${start} from its first line.`;
  }

  end(module: Execution, caller: StackFrame | undefined): string {
    const ending = module.state === "failed" ? "stops before its end" : "has finished";
    return `${this.titleOf(module)} ${ending}${caller ? `, and ${this.titleOfFrame(caller)} takes over again` : ""}.`;
  }

  exit(module: Execution): string {
    return `${this.titleOf(module)} ends here, since the program exits.`;
  }

  reach(module: Execution, importer: StackFrame): string {
    return `${this.titleOfFrame(importer)} imports ${module.name}, which is still half built. Python does not start it again, but hands it over as it is.`;
  }

  uncompiled({ module, problem: { exception, message, line, column } }: Uncompiled): string {
    return `${this.titleOf(module)} does not compile, so none of it executes. ${exception} at line ${line}, column ${column}: ${message}`;
  }

  /** `isToCome` is whether the module that lacks a name would bind it later. */
  crash(failure: Failure, uncompiled: Uncompiled | undefined, isToCome: boolean): string {
    const root = rootOf(failure);
    const lazily = root.lazyAt
      ? `The lazy import at ${shownPlace(this.launch, root.lazyAt)} is carried out at its first use. `
      : "";
    const story = lazily + (uncompiled ? this.uncompiled(uncompiled) : this.raising(root, isToCome));
    if (root === failure) return story;
    const handler = failure.cause.kind === "raised" && deepestFrame(failure);
    const catcher = handler ? `The handler at ${shownPlace(this.launch, handler)}` : "Python";
    return `${story}\n${catcher} turns that into ${failure.exception ?? "a refusal"}: ${failure.message}`;
  }

  stop({ reason, failure }: Extract<Outcome, { status: "unknown" }>): string {
    const frame = failure && deepestFrame(failure);
    const risk = frame ? ` It may raise ${failure.exception} at ${shownPlace(this.launch, frame)}.` : "";
    return `What happens from here cannot be known without running it: ${reason}.${risk}`;
  }

  private raising(failure: Failure, isToCome: boolean): string {
    const { cause, exception, message } = failure;
    const frame = deepestFrame(failure);
    const lack = cause.kind === "name-missing" && frame && this.lack(cause, this.titleOfFrame(frame), isToCome);
    if (lack) return `${lack} Python raises ${exception}.`;
    return exception ? `${exception}: ${message}` : `Python refuses to start: ${message}`;
  }

  private lack(cause: NameMissing, asker: string, isToCome: boolean): string | undefined {
    const { name, module, access, runningSubmodule, earlyStar } = cause;
    if (earlyStar) {
      return `${asker} needs ${name}, but the star import at ${shownPlace(this.launch, earlyStar.at)} copied the names of ${earlyStar.from.name} while that module was half built, and had not defined it yet.`;
    }
    if (access === "global") return undefined;
    const request = `${asker} asks ${module.name} for ${name}`;
    if (runningSubmodule) {
      return `${request}, but ${runningSubmodule.name} is half built, and its package gains that name only once it has finished.`;
    }
    const state = cause.isHalfBuilt ? "is half built, and " : "";
    return `${request}, but that module ${state}${isToCome ? "has not defined it yet" : "does not have it"}.`;
  }
}
