// The syntax at a place where something went wrong.
import { nodesAround } from "../facts/enclosing.js";
import { parsedModule } from "../facts/files.js";
import type { Launch } from "../launch/launch.js";
import type { Place } from "../simulate/result.js";
import type { Statement } from "../syntax/ast.js";
import type { ParsedModule } from "../syntax/module.js";
import { isStatement, type SyntaxNode } from "../syntax/walk.js";

type WithEnvironment = Pick<Launch, "environment">;

export function moduleIn({ environment }: WithEnvironment, file: string | undefined): ParsedModule | undefined {
  return parsedModule(environment.sources, file);
}

/** Outermost first. */
export function nodesAt(launch: WithEnvironment, place: Place): SyntaxNode[] {
  const module = moduleIn(launch, place.source.path);
  return module ? nodesAround(module, place) : [];
}

/** Outermost first. */
export function statementsAt(launch: WithEnvironment, place: Place): Statement[] {
  return nodesAt(launch, place).filter(isStatement);
}
