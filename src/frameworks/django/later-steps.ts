// What Django imports from an app's folders by their names: template tags, migrations and commands.
import { bindingsIn } from "../../facts/bindings.js";
import { importsIn } from "../../facts/imports.js";
import { mayMention } from "../../facts/uses.js";
import type { Step } from "../adapter.js";
import type { Evaluated, Importer } from "../support/importer.js";
import { placeOf } from "../support/setting.js";
import { importStep, lookUpStep } from "../support/steps.js";
import { modulesIn, type Survey } from "../support/survey.js";
import type { App } from "./apps.js";

export function laterSteps(survey: Survey, { importer, get }: Evaluated, { entry, name }: App): Step[] {
  const within = (folder: string) =>
    importer
      .submodulesOf(`${name}.${folder}`)
      .flatMap((each) => (/^[_~]/.test(each) ? [] : `${name}.${folder}.${each}`));
  const needs = (module: string, attribute: string) => {
    const parsed = importer.parsed(module);
    const span = parsed?.body.findLast(({ kind }) => kind === "ClassDef") ?? { start: 0, end: 0 };
    return lookUpStep({ ...entry, text: module, at: parsed ? placeOf(parsed, span) : entry.at }, module, attribute);
  };
  const hasMigrations = importer.parsed(`${name}.migrations`) !== undefined && !get("MIGRATION_MODULES");
  return [
    ...within("templatetags").map((module) => importStep(entry, module)),
    ...(hasMigrations ? within("migrations") : []).map((module) => needs(module, "Migration")),
    // The site starts without its commands, so what they import is left to their own checks as modules.
    ...within("management.commands")
      .filter((module) => isMisnamedCommand(survey, importer, module))
      .map((module) => needs(module, "Command")),
  ];
}

/** It has a class with a `handle` but none named `Command`, and is no helper that another file imports. */
function isMisnamedCommand(survey: Survey, importer: Importer, module: string): boolean {
  const bindings = importer.bindingsOf(module);
  const hasHandler = [...bindings.values()]
    .flat()
    .some((statement) => statement.kind === "ClassDef" && bindingsIn(statement.body).has("handle"));
  if (!hasHandler || bindings.has("Command")) return false;
  const last = module.slice(module.lastIndexOf(".") + 1);
  const imports = modulesIn(survey).flatMap((other) => (mayMention(other, last) ? importsIn(other) : []));
  return !imports.some(({ statement }) =>
    [statement.kind === "ImportFrom" ? statement.module : "", ...statement.names.map((alias) => alias.name)].some(
      (name) => name.split(".").includes(last),
    ),
  );
}
