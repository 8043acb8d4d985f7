// The settings of a project whose code leaves DJANGO_SETTINGS_MODULE to whoever starts it.
import { variable } from "../../environment/variables.js";
import { bindingsIn } from "../../facts/bindings.js";
import { callsOf } from "../../facts/call-sites.js";
import type { ParsedModule } from "../../syntax/module.js";
import type { Written } from "../adapter.js";
import { variablesIn } from "../deployment/commands.js";
import type { Importer } from "../support/importer.js";
import { placeOf } from "../support/setting.js";
import { isModuleName } from "../support/steps.js";
import { filesNamed, modulesIn, type Survey } from "../support/survey.js";

export const SETTINGS_VARIABLE = "DJANGO_SETTINGS_MODULE";

/** The files that start Django, each with the call by which it does. */
export const STARTERS: Readonly<Record<string, string>> = {
  "manage.py": "django.core.management.execute_from_command_line",
  "wsgi.py": "django.core.wsgi.get_wsgi_application",
  "asgi.py": "django.core.asgi.get_asgi_application",
};

export interface Mention {
  readonly name: Written;
  readonly importer: Importer;
}

/** Those that the caller's variable names, else those of a `.env` file, else each module that looks the part. */
export function unnamedSettingsIn(survey: Survey): Mention[] {
  const starts = Object.entries(STARTERS).flatMap(([name, callee]) => {
    const files = survey.files.filter((file) => survey.environment.tree.paths.basename(file) === name);
    return modulesIn({ ...survey, files }).flatMap((module) =>
      callsOf(module, callee).map(({ node }) => placeOf(module, node)),
    );
  });
  const [at] = starts;
  if (!at) return [];
  const importer = survey.importerOf(at.source.path);
  const text = variable(survey.environment, SETTINGS_VARIABLE);
  const inFiles = filesNamed(survey, (name) => name === ".env").flatMap(
    (source) => variablesIn(source).get(SETTINGS_VARIABLE) ?? [],
  );
  const given = [...(text ? [{ text, at, isCertain: true }] : []), ...inFiles].find(
    (name) => isModuleName(name.text) && importer.isOwn(name.text),
  );
  const names = given ? [given] : modulesIn(survey).flatMap((module) => asSettings(survey, importer, module) ?? []);
  return names.map((name) => ({ name, importer }));
}

function asSettings({ environment }: Survey, importer: Importer, module: ParsedModule): Written | undefined {
  const bindings = bindingsIn(module.body);
  const [apps] = bindings.get("INSTALLED_APPS") ?? [];
  if (apps?.kind !== "Assign" || !bindings.has("ROOT_URLCONF")) return undefined;
  const { paths } = environment.tree;
  const { path } = module.source;
  const parts = paths.relative(importer.path.first, path).slice(0, -".py".length).split(paths.sep);
  const text = parts.filter((part) => part !== "__init__").join(".");
  const isFound = isModuleName(text) && importer.find(text)?.origin === path;
  return isFound ? { text, at: placeOf(module, apps.targets[0] ?? apps), isCertain: true } : undefined;
}
