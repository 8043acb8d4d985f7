// As much of `ast` as it takes to read a stub file's imports, which is how packages declare what to load lazily.

import type { Block, Import, ImportFrom } from "../../syntax/ast.js";
import { parseSource } from "../../syntax/parse.js";
import { blocksOf } from "../../syntax/walk.js";
import { getAttribute } from "../language/attributes.js";
import { callWith } from "../language/calls.js";
import { isStdlib } from "../state/class-members.js";
import type { Machine } from "../state/machine.js";
import { record } from "../state/records.js";
import type { Model } from "../state/services.js";
import { ClassValue, Instance, isString, type Value } from "../state/values.js";
import type { Models } from "./model.js";

const trees = new WeakMap<Instance, Block>();

const parse: Model = (machine, [text]) => {
  const result = isString(text) ? parseSource("<unknown>", text, machine.interpreter.minor) : undefined;
  if (result?.kind !== "parsed") return undefined;
  const tree = record(machine, {});
  trees.set(tree, result.module.body);
  return tree;
};

function importNode(machine: Machine, node: Import | ImportFrom): Value {
  const names = machine.list(node.names.map(({ name, asName }) => record(machine, { name, asname: asName ?? null })));
  return record(
    machine,
    node.kind === "Import" ? { names } : { names, module: node.module || null, level: node.level },
  );
}

/** Known only for a visitor of imports alone, on a file without blocks. */
const visit: Model = (machine, [visitor, tree]) => {
  const body = tree instanceof Instance ? trees.get(tree) : undefined;
  if (!body || !(visitor instanceof Instance) || !visitor.type) return undefined;
  const own = visitor.type.mro.flatMap((base) =>
    base instanceof ClassValue && !isStdlib(base) ? base.table.names() : [],
  );
  const methods = own.filter((name) => name.includes("visit"));
  const isFlat = body.every(
    (node) => node.kind !== "FunctionDef" && node.kind !== "ClassDef" && blocksOf(node).length === 0,
  );
  if (!isFlat || !methods.every((name) => /^visit_Import(?:From)?$/.test(name))) return undefined;
  for (const node of body) {
    if ((node.kind !== "Import" && node.kind !== "ImportFrom") || !methods.includes(`visit_${node.kind}`)) continue;
    callWith(machine, getAttribute(machine, visitor, `visit_${node.kind}`), importNode(machine, node));
  }
  return null;
};

export const syntaxTreeModels: Models = { "ast.parse": parse, "ast.NodeVisitor.visit": visit };
