// The three phases of `apps.populate`: each app's configuration, then all models, then each `ready`.
import { bindingsIn } from "../../facts/bindings.js";
import { lastName, stringOf } from "../../facts/expressions.js";
import { parentName } from "../../importlib/resolve.js";
import type { ClassDef } from "../../syntax/ast.js";
import type { Step, Written } from "../adapter.js";
import type { Importer } from "../support/importer.js";
import { placeOf } from "../support/setting.js";
import { importStep, lookUpCode, memberStep, predictedOnly, UNKNOWN_OBJECT } from "../support/steps.js";

/** An entry of `INSTALLED_APPS`. */
export interface App {
  readonly entry: Written;
  /** The package that holds its models. */
  readonly name: string;
  /** What `AppConfig.create` imports. */
  readonly steps: readonly Step[];
  readonly config: { readonly module: string; readonly definition: ClassDef } | undefined;
}

export function appOf(importer: Importer, entry: Written): App {
  const { text } = entry;
  const className = text.slice(text.lastIndexOf(".") + 1);
  // Where no module has the name, Django too goes by the capital letter.
  const isClass =
    parentName(text) !== "" &&
    !importer.find(text) &&
    (/^\p{Lu}/u.test(className) || importer.bindingsOf(parentName(text)).has(className));
  const module = isClass ? parentName(text) : `${text}.apps`;
  const classes = classesIn(importer, module);
  const definition = isClass ? classes.find(({ name }) => name === className) : defaultConfig(classes);
  const declared = definition && declaredName(importer, module, definition);
  const steps = [
    isClass ? memberStep(entry) : importStep(entry),
    ...(!isClass && importer.find(module) ? [importStep(entry, module)] : []),
    ...(declared && declared.text !== text ? [importStep({ ...declared, isCertain: entry.isCertain })] : []),
  ];
  const name = declared?.text ?? (isClass ? parentName(module) || module : text);
  return { entry, name, steps, config: definition && { module, definition } };
}

/** Imports a submodule of each app that has it, as `autodiscover_modules` does. */
export function discoverySteps(importer: Importer, apps: readonly App[], submodule: string): Step[] {
  return apps.flatMap(({ entry, name }) =>
    importer.find(`${name}.${submodule}`) ? importStep(entry, `${name}.${submodule}`) : [],
  );
}

/** Of an installed app's `ready`, only the admin's is known to import the project's code. */
export function readySteps(importer: Importer, apps: readonly App[]): Step[] {
  return apps.flatMap(({ entry, config }) => {
    if (ADMIN_ENTRIES.includes(entry.text)) return discoverySteps(importer, apps, "admin");
    if (!config || !importer.isOwn(config.module) || !bindingsIn(config.definition.body).has("ready")) return [];
    return predictedOnly(entry, `${lookUpCode(config.module, config.definition.name)}.ready(${UNKNOWN_OBJECT})`);
  });
}

const ADMIN_ENTRIES = ["django.contrib.admin", "django.contrib.admin.apps.AdminConfig"];

function classesIn(importer: Importer, module: string): ClassDef[] {
  const definitions = [...importer.bindingsOf(module).values()].map((statements) => statements.at(-1));
  return definitions.filter((statement) => statement?.kind === "ClassDef");
}

/** The only configuration that does not opt out, or the one that opts in. */
function defaultConfig(classes: readonly ClassDef[]): ClassDef | undefined {
  const defaultOf = (definition: ClassDef) => {
    const value = attributeOf(definition, "default");
    return value?.kind === "Constant" ? value.value : undefined;
  };
  const configs = classes.filter(({ bases }) => bases.some((base) => lastName(base)?.endsWith("Config")));
  const candidates = configs.filter((definition) => defaultOf(definition) !== false);
  return candidates.length === 1 ? candidates[0] : candidates.find(defaultOf);
}

function declaredName(importer: Importer, name: string, definition: ClassDef): Written | undefined {
  const [module, value] = [importer.parsed(name), attributeOf(definition, "name")];
  const text = stringOf(value);
  return module && value && text ? { text, at: placeOf(module, value), isCertain: true } : undefined;
}

function attributeOf({ body }: ClassDef, name: string) {
  const statement = bindingsIn(body).get(name)?.at(-1);
  return statement?.kind === "Assign" || statement?.kind === "AnnAssign" ? statement.value : undefined;
}
