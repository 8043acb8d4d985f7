// Which settings modules a Django project has, and what is in them.
import { variable } from "../../environment/variables.js";
import { callsOf, standsFor } from "../../facts/call-sites.js";
import { stringOf } from "../../facts/expressions.js";
import { altersImports } from "../../facts/import-system.js";
import { statementsIn } from "../../facts/statements.js";
import { mayMention } from "../../facts/uses.js";
import { repr } from "../../launch/repr.js";
import { groupBy, memoizeWeakly } from "../../support/collections.js";
import type { Expression } from "../../syntax/ast.js";
import type { ParsedModule } from "../../syntax/module.js";
import type { Step, Written } from "../adapter.js";
import { configuredIn } from "../pytest/settings.js";
import type { Evaluated, Importer } from "../support/importer.js";
import { placeOf } from "../support/setting.js";
import { executedOnly, importStep, isModuleName, predictedOnly, step } from "../support/steps.js";
import { modulesIn, type Survey } from "../support/survey.js";
import { pieceCode, piecesOf } from "./pieces.js";
import { type Mention, SETTINGS_VARIABLE, unnamedSettingsIn } from "./unnamed-settings.js";

export interface SettingsModule extends Evaluated {
  readonly name: Written;
  /** Sets the variable, and imports the module. */
  readonly steps: readonly Step[];
  /** The files that name it, and so set Django up themselves. */
  readonly namedIn: readonly string[];
  /** The files that are executed in its namespace. */
  readonly pieces: readonly string[];
}

/** That of `manage.py` comes first. */
export const settingsModulesIn = memoizeWeakly((survey: Survey): SettingsModule[] => {
  const { paths } = survey.environment.tree;
  const isManage = ({ source }: ParsedModule) => Number(paths.basename(source.path) === "manage.py");
  const inCode = modulesIn(survey)
    .sort((a, b) => isManage(b) - isManage(a))
    .flatMap((module) => namesSetBy(module).map((name) => ({ name, importer: importerOf(survey, module) })));
  const forTests = survey.folders.flatMap((folder) =>
    configuredIn(survey.environment.tree, folder, SETTINGS_VARIABLE).map((name) => ({
      name,
      importer: survey.importerAround(folder),
    })),
  );
  const named = [...inCode.map((mention) => overridden(survey, mention)), ...forTests];
  const mentions = named.length > 0 ? named : unnamedSettingsIn(survey);
  const keyOf = ({ name, importer }: Mention) => importer.find(name.text)?.origin ?? name;
  return [...groupBy(mentions, keyOf).values()].map((same) => {
    const { name, importer } = same.find((mention) => mention.name.isCertain) ?? same[0];
    return settingsModule(
      name,
      importer,
      same.map((mention) => mention.name.at.source.path),
    );
  });
});

export function settingsModule(name: Written, importer: Importer, namedIn: readonly string[] = []): SettingsModule {
  const whole = importer.evaluate(name.text);
  const pieces = whole.modules.flatMap((module) => piecesOf(importer, module));
  const loads = pieces.map(({ file, because }) => predictedOnly(because, pieceCode(name.text, file)));
  const evaluated =
    loads.length > 0
      ? importer.evaluate(
          name.text,
          loads.map((each) => each.predicted),
        )
      : whole;
  const steps = [
    step(name, `import os; os.environ[${repr(SETTINGS_VARIABLE)}] = ${repr(name.text)}`),
    ...importer.pathEdits().map((code) => step(name, code)),
    ...evaluated.assumptions.map((code) => predictedOnly(name, code)),
    importStep(name),
    ...loads,
  ];
  return { ...evaluated, name, steps, namedIn, pieces: pieces.map(({ file }) => file) };
}

export function setUpStep({ name }: SettingsModule): Step {
  return executedOnly(name, "import django; django.setup()");
}

function importerOf(survey: Survey, module: ParsedModule): Importer {
  const importer = survey.importerOf(module.source.path);
  return altersImports(module) ? importer.afterScript(module.source.path) : importer;
}

/** The caller's own variable wins over a default, if it names settings of this project. */
function overridden({ environment }: Survey, { name, importer }: Mention): Mention {
  const text = variable(environment, SETTINGS_VARIABLE);
  return { name: text && importer.isOwn(text) ? { ...name, text } : name, importer };
}

/** By `os.environ.setdefault`, or by assignment. */
function namesSetBy(module: ParsedModule): Written[] {
  if (!mayMention(module, SETTINGS_VARIABLE)) return [];
  const isVariable = (node: Expression | undefined) => stringOf(node) === SETTINGS_VARIABLE;
  const isTarget = (node: Expression) =>
    node.kind === "Subscript" && isVariable(node.index) && standsFor(module, node.value, "os.environ");
  const defaults = callsOf(module, "os.environ.setdefault").flatMap(({ node: { args }, isConditional }) =>
    isVariable(args[0]) ? { value: args[1], isConditional } : [],
  );
  const assignments = statementsIn(module, SETTINGS_VARIABLE).flatMap(({ statement, isConditional }) =>
    statement.kind === "Assign" && statement.targets.some(isTarget) ? { value: statement.value, isConditional } : [],
  );
  return [...defaults, ...assignments].flatMap(({ value, isConditional }) => {
    const text = stringOf(value);
    if (!value || !text || !isModuleName(text)) return [];
    return { text, at: placeOf(module, value), isCertain: !isConditional };
  });
}
