// The ways in which frameworks turn a string into an object.
import { isDottedName } from "../../environment/pyproject.js";
import { parentName } from "../../importlib/resolve.js";
import { repr } from "../../launch/repr.js";
import { importCode } from "../../project/subject.js";
import type { Step, Written } from "../adapter.js";

/** An expression of whose value the simulator knows nothing. It stands for an object that the framework makes. */
export const UNKNOWN_OBJECT = "id(0)";

export function step(because: Written, code: string): Step {
  return { because, predicted: code, executed: code };
}

export function predictedOnly(because: Written, code: string): Step {
  return { because, predicted: code, executed: "pass" };
}

export function executedOnly(because: Written, code: string): Step {
  return { because, predicted: "pass", executed: code };
}

/** CPython leaves a string that may not be used to the framework itself. */
function referenceStep(because: Written, code: string): Step {
  return because.isCertain ? step(because, code) : predictedOnly(because, code);
}

export function importStep(because: Written, module = because.text): Step {
  return referenceStep(because, importCode(module));
}

/** `attribute` may be dotted. */
export function lookUpStep(because: Written, module: string, attribute: string): Step {
  return referenceStep(because, lookUpCode(module, attribute));
}

/** For "package.module.Name", where only the last part is an attribute. */
export function memberStep(because: Written): Step {
  const module = parentName(because.text);
  return module ? lookUpStep(because, module, because.text.slice(module.length + 1)) : importStep(because);
}

export function moduleCode(module: string): string {
  return `__import__(${repr(module)}, fromlist=["__name__"])`;
}

export function lookUpCode(module: string, attribute: string): string {
  const lookUp = (owner: string, name: string) => `getattr(${owner}, ${repr(name)})`;
  return attribute.split(".").reduce(lookUp, moduleCode(module));
}

/** Whether a word can be judged as it stands: one with a variable or a placeholder in it cannot. */
export function isModuleName(name: string): boolean {
  return name.split(".").every((part) => part !== "" && isDottedName(`_${part.replaceAll("-", "_")}`));
}

/** "module:rest" as its two parts. */
export function splitAtColon(text: string): [module: string, rest: string | undefined] {
  const colon = text.indexOf(":");
  return colon < 0 ? [text, undefined] : [text.slice(0, colon), text.slice(colon + 1)];
}
