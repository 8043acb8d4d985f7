// What a program would miss if some of its modules were no longer imported at the start.
import { lastName } from "../../facts/expressions.js";
import { importsIn, modulesOf, namesAskedBy } from "../../facts/imports.js";
import { QualifiedNames } from "../../facts/qualified-names.js";
import { isAtOrBelow } from "../../facts/references.js";
import { findNodes } from "../../facts/reflection.js";
import { parentName } from "../../importlib/resolve.js";
import type { Execution } from "../../simulate/result.js";
import { type Member, memberOf, packageOf } from "../member.js";
import { namesIn, type ProjectFiles } from "../project-files.js";
import { mayBreak, type Objection } from "./objection.js";
import type { Observation, SideEffect } from "./side-effects.js";
import { apparentEffectsOf } from "./statements.js";

export function* lossesWithout(
  project: ProjectFiles,
  { simulation, effects }: Observation,
  lost: ReadonlySet<Execution>,
  matters: (effect: SideEffect) => boolean,
): Generator<Objection> {
  if (lost.size === 0) return;
  const modules = new Map(simulation.executions.map((execution) => [execution.name, execution]));
  for (const event of simulation.events) {
    if (event.kind === "import" && !modules.has(event.name)) modules.set(event.name, event.module);
  }
  const members = [...lost].flatMap((execution) => memberOf(simulation.launch.environment, execution) ?? []);
  const all = [
    ...effects.filter(({ at }) => lost.has(at.execution)),
    ...members.flatMap((member) => apparentEffectsOf(member, modules)),
  ];
  for (const { at, action } of all.filter(matters)) {
    yield mayBreak(`importing ${at.execution.name} ${action} (${project.placeOf(at, at)})`);
  }
  yield* listedSubclasses(project, members);
  for (const { name } of lost) {
    const parent = modules.get(parentName(name));
    if (parent && !lost.has(parent)) yield* usesWithoutImport(project, name);
  }
}

/** `Plugin.__subclasses__()` makes a registry of plain inheritance. */
function* listedSubclasses(project: ProjectFiles, members: readonly Member[]): Generator<Objection> {
  const heirs = members.flatMap(({ module, execution }) => {
    const names = new QualifiedNames(module, packageOf(execution));
    const classes = module.body.filter((it) => it.kind === "ClassDef");
    return classes.flatMap((heir) => heir.bases.flatMap((it) => names.of(it)).map((base) => ({ heir, base, module })));
  });
  if (heirs.length === 0) return;
  for (const file of project.python) {
    for (const node of findNodes(file.module, ["__subclasses__"], (it) => lastName(it) === "__subclasses__")) {
      const listed = node.kind === "Attribute" ? namesIn(file).of(node.value) : [];
      const found = heirs.find(({ base }) => listed.includes(base) || isAtOrBelow(file.name, parentName(base)));
      if (!found) continue;
      const heir = `${found.heir.name} (${project.placeOf(found.module, found.heir)})`;
      yield mayBreak(`${heir} registers itself by inheriting: ${project.placeOf(file.module, node)} lists subclasses`);
    }
  }
}

/** `import xml` and then `xml.dom.parse()`, which works only since another file imports `xml.dom`. */
function* usesWithoutImport(project: ProjectFiles, submodule: string): Generator<Objection> {
  const attribute = submodule.slice(parentName(submodule).length + 1);
  for (const file of project.python) {
    const [use] = findNodes(file.module, [attribute], (node) => {
      return node.kind === "Attribute" && node.name === attribute && namesIn(file).of(node).includes(submodule);
    });
    if (use === undefined || isAtOrBelow(file.name, submodule)) continue;
    const asked = importsIn(file.module).flatMap(({ statement }) => [
      ...(modulesOf(statement, file.package) ?? []),
      ...namesAskedBy(statement, file.package),
    ]);
    if (asked.some((name) => isAtOrBelow(name, submodule))) continue;
    yield mayBreak(`${project.placeOf(file.module, use)} uses ${submodule} without importing it`);
  }
}
