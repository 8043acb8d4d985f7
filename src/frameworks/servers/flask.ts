// The `flask` command: `ScriptInfo.load_app`.
import type { Adapter, Application, Command, Written } from "../adapter.js";
import { commandIn, variablesIn } from "../deployment/commands.js";
import { Options } from "../support/options.js";
import { importStep, splitAtColon } from "../support/steps.js";
import { filesNamed, type Survey } from "../support/survey.js";
import { importerOfFile, objectSteps, parseFactory } from "./targets.js";

const APP_VARIABLE = "FLASK_APP";
const USUAL_FILES = ["wsgi.py", "app.py"];
const APP_NAMES = ["app", "application"];
const FACTORY_NAMES = ["create_app", "make_app"];

export const flask: Adapter = {
  applicationsIn: (survey) =>
    survey.folders.flatMap((folder) => {
      const target = targetOfFlaskenv(survey, folder);
      return (target && applicationOf(target, commandIn(survey, folder), survey)) ?? [];
    }),
  commands: { flask: fromCommand },
};

function fromCommand(command: Command, survey: Survey): Application | undefined {
  const options = new Options(command.args, ["--debug", "--reload", "--debugger", "--with-threads"]);
  const [action] = options.operands;
  const usual = USUAL_FILES.find((name) => survey.environment.tree.list(command.folder)?.has(name));
  const target =
    options.get("--app", "-A") ??
    command.variables.get(APP_VARIABLE) ??
    targetOfFlaskenv(survey, command.folder) ??
    (action && usual ? { ...action, text: usual } : undefined);
  return action && target && applicationOf(target, command, survey);
}

function targetOfFlaskenv(survey: Survey, folder: string): Written | undefined {
  const [source] = filesNamed({ ...survey, folders: [folder] }, (name) => name === ".flaskenv");
  return source && variablesIn(source).get(APP_VARIABLE);
}

function applicationOf(target: Written, command: Command, survey: Survey): Application | undefined {
  const [path, object] = splitAtColon(target.text);
  const found = importerOfFile(command, survey, path);
  if (!found) return undefined;
  const { importer, module } = found;
  const bindings = importer.bindingsOf(module);
  const hasApp = APP_NAMES.some((name) => bindings.has(name));
  const named = object ?? (hasApp ? undefined : FACTORY_NAMES.find((name) => bindings.has(name)));
  const factory = named === undefined ? undefined : parseFactory(named);
  const isFunction = factory && bindings.get(factory.name)?.at(-1)?.kind === "FunctionDef";
  // Without a name, any instance of Flask in the module will do.
  const steps = factory
    ? objectSteps(target, module, factory.name, factory.call || (isFunction ? "()" : ""))
    : [importStep(target, module)];
  return { name: `flask ${target.text}`, path: importer.path, steps };
}
