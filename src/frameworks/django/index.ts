// Django: `django.setup()`, then what a request handler and the system checks load.
import { isInside } from "../../files/paths.js";
import type { Adapter, Application, Command, Step } from "../adapter.js";
import { loggingStep, namesInLoggingConfig } from "../logging.js";

import { Options } from "../support/options.js";
import { isModuleName, memberStep, predictedOnly } from "../support/steps.js";
import type { Survey } from "../support/survey.js";
import { type App, appOf, discoverySteps, readySteps } from "./apps.js";
import { databaseSteps, dottedSettingSteps, textsOf } from "./dotted-settings.js";
import { laterSteps } from "./later-steps.js";
import { includesPieces, pieceCode } from "./pieces.js";
import { type SettingsModule, settingsModule, settingsModulesIn, setUpStep } from "./settings-modules.js";
import { SETTINGS_VARIABLE, STARTERS } from "./unnamed-settings.js";
import { urlSteps } from "./urls.js";

const MANAGE = "django.core.management.execute_from_command_line";
/** The usual commands that run the system checks, which load the URLs. */
const CHECKING_COMMANDS = ["check", "makemigrations", "migrate", "runserver", "test"];

export const django: Adapter = {
  applicationsIn: (survey) => settingsModulesIn(survey).map((settings) => applicationOf(survey, settings)),
  startingFiles: Object.keys(STARTERS),
  commands: { django: fromCommand, "django-admin": fromCommand },
};

function fromCommand(command: Command, survey: Survey): Application | undefined {
  const options = new Options(command.args, []);
  const name = options.get("--settings") ?? command.variables.get(SETTINGS_VARIABLE);
  if (!name || !isModuleName(name.text)) return undefined;
  const importer = command.importerFor(name.text, options.get("--pythonpath")?.text);
  if (!importer) return undefined;
  const application = applicationOf(survey, settingsModule(name, importer));
  return { ...application, steps: application.startedBy?.(command.args.map(({ text }) => text))[MANAGE] ?? [] };
}

export function appsOf(settings: SettingsModule): App[] {
  return textsOf(settings, "INSTALLED_APPS/*").map((entry) => appOf(settings.importer, entry));
}

function applicationOf(survey: Survey, settings: SettingsModule): Application {
  const { importer, name } = settings;
  const apps = appsOf(settings);
  const setUp = [
    ...settings.steps,
    ...loggingSteps(settings),
    ...apps.flatMap(({ steps }) => steps),
    ...databaseSteps(settings).map(({ because, predicted }) => predictedOnly(because, predicted)),
    setUpStep(settings),
    ...discoverySteps(importer, apps, "models"),
    ...readySteps(importer, apps),
  ];
  const middleware = textsOf(settings, "MIDDLEWARE/*").map(memberStep);
  const urls = urlSteps(survey, settings);
  const ownApps = apps.filter((app) => importer.isOwn(app.name));
  return {
    name: `django ${name.text}`,
    path: importer.path,
    steps: [
      ...setUp,
      ...middleware,
      ...dottedSettingSteps(settings),
      ...urls,
      ...ownApps.flatMap((app) => laterSteps(survey, settings, app)),
    ],
    startedBy: ([command = ""]) => ({
      "django.setup": setUp,
      "django.core.wsgi.get_wsgi_application": [...setUp, ...middleware],
      "django.core.asgi.get_asgi_application": [...setUp, ...middleware],
      [MANAGE]: [
        ...setUp,
        ...(CHECKING_COMMANDS.includes(command) ? urls : []),
        ...(command === "runserver" ? middleware : []),
      ],
    }),
    setUp: { steps: setUp, exempt: [...settings.namedIn, ...settings.modules.map(({ source }) => source.path)] },
    ownFiles: pieceFiles(survey, settings),
  };
}

function loggingSteps(settings: SettingsModule): Step[] {
  const configurer = settings.get("LOGGING_CONFIG");
  if (configurer && configurer.texts()[0]?.text !== "logging.config.dictConfig") {
    return configurer.texts().map(memberStep);
  }
  const config = settings.get("LOGGING");
  return (config ? namesInLoggingConfig(config) : []).map((name) => loggingStep(settings.importer, name));
}

/** Where the settings are a package that includes pieces, each of its files is one, be it chosen today or not. */
function pieceFiles({ files, environment }: Survey, settings: SettingsModule): Map<string, string> {
  const { paths } = environment.tree;
  const includers = settings.modules.filter(includesPieces).map(({ source }) => source.path);
  const packages = includers.filter((file) => paths.basename(file) === "__init__.py").map(paths.dirname);
  const isPiece = (file: string) =>
    paths.basename(file) !== "__init__.py" &&
    (settings.pieces.includes(file) || packages.some((folder) => isInside(paths, folder, file)));
  return new Map(files.filter(isPiece).map((file) => [file, pieceCode(settings.name.text, file)]));
}
