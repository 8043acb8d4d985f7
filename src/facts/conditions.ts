// What a test asks about, as far as its own words tell.
import type { ParsedModule } from "../syntax/module.js";
import type { SyntaxNode } from "../syntax/walk.js";
import { bindingsIn } from "./bindings.js";
import { dottedName, lastName, someNode } from "./expressions.js";

type Question = (node: SyntaxNode) => boolean;

/** The words of a name: "sys", "platform" for `sys_platform` and for `SysPlatform`. */
export function wordsOf(name = ""): string[] {
  return name.split(/_+|(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());
}

const PLATFORM_WORDS = ["platform", "uname", "windows", "win", "win32", "linux", "macos", "darwin", "posix", "pypy"];

export const isPlatformQuery: Question = (node) =>
  dottedName(node) === "os.name" || wordsOf(lastName(node)).some((word) => PLATFORM_WORDS.includes(word));

export const isVersionQuery: Question = (node) =>
  wordsOf(lastName(node)).some((word) => word === "version" || word === "hexversion");

/** Whether the test asks the question, by itself or through a global that is assigned from it. */
export function asks(module: ParsedModule, test: SyntaxNode, question: Question): boolean {
  const isAnswer = (name: string) =>
    bindingsIn(module.body)
      .get(name)
      ?.some((binding) => binding.kind === "Assign" && someNode(binding.value, question)) ?? false;
  return someNode(test, (node) => question(node) || (node.kind === "Name" && isAnswer(node.id)));
}
