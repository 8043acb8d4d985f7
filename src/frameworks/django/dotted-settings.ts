// The settings whose strings Django imports. A slash steps into a dict or a list, and `*` takes every item.
import { topOf } from "../../importlib/resolve.js";
import type { Step, Written } from "../adapter.js";
import type { Evaluated } from "../support/importer.js";
import { importStep, isModuleName, memberStep } from "../support/steps.js";

/** Each names an attribute of a module, as `import_string` takes it. */
const MEMBERS = [
  "DEFAULT_AUTO_FIELD",
  "DATABASE_ROUTERS/*",

  "WSGI_APPLICATION",
  "ASGI_APPLICATION",
  "AUTHENTICATION_BACKENDS/*",
  "AUTH_PASSWORD_VALIDATORS/*/NAME",
  "PASSWORD_HASHERS/*",
  "CACHES/*/BACKEND",
  "CACHES/*/KEY_FUNCTION",
  "CSRF_FAILURE_VIEW",
  "DEFAULT_EXCEPTION_REPORTER",
  "DEFAULT_EXCEPTION_REPORTER_FILTER",
  "EMAIL_BACKEND",
  "MAILERS/*/BACKEND",
  "FILE_UPLOAD_HANDLERS/*",
  "FORM_RENDERER",
  "MESSAGE_STORAGE",
  "SESSION_SERIALIZER",
  "SIGNING_BACKEND",
  "STATICFILES_FINDERS/*",
  "STORAGES/*/BACKEND",
  "TASKS/*/BACKEND",
  "TEMPLATES/*/BACKEND",
  "TEMPLATES/*/OPTIONS/context_processors/*",
  "TEMPLATES/*/OPTIONS/environment",
  "TEMPLATES/*/OPTIONS/loaders/*",
  "TEMPLATES/*/OPTIONS/loaders/*/0",
  "TEMPLATES/*/OPTIONS/loaders/*/1/*",
  "REST_FRAMEWORK/DEFAULT_AUTHENTICATION_CLASSES/*",
  "REST_FRAMEWORK/DEFAULT_FILTER_BACKENDS/*",
  "REST_FRAMEWORK/DEFAULT_PARSER_CLASSES/*",
  "REST_FRAMEWORK/DEFAULT_PERMISSION_CLASSES/*",
  "REST_FRAMEWORK/DEFAULT_RENDERER_CLASSES/*",
  "REST_FRAMEWORK/DEFAULT_THROTTLE_CLASSES/*",
  "REST_FRAMEWORK/DEFAULT_PAGINATION_CLASS",
  "REST_FRAMEWORK/DEFAULT_SCHEMA_CLASS",
  "REST_FRAMEWORK/EXCEPTION_HANDLER",
];

/** Each names a module. */
const MODULES = ["SESSION_ENGINE", "TEMPLATES/*/OPTIONS/builtins/*", "TEMPLATES/*/OPTIONS/libraries/*"];

export function textsOf(settings: Evaluated, path: string): Written[] {
  const [name = "", ...keys] = path.split("/");
  return (settings.get(name)?.texts(...keys) ?? []).filter(({ text }) => isModuleName(text));
}

/** The first model loads the database's back end. */
export function databaseSteps(settings: Evaluated): Step[] {
  return textsOf(settings, "DATABASES/*/ENGINE").map((engine) => importStep(engine, `${engine.text}.base`));
}

export function dottedSettingSteps(settings: Evaluated): Step[] {
  // Only `manage.py test` wants the runner, and its package need not be installed where the site runs.
  const runner = textsOf(settings, "TEST_RUNNER").filter(({ text }) => settings.importer.isOwn(topOf(text)));
  return [
    ...[...MEMBERS.flatMap((path) => textsOf(settings, path)), ...runner].map(memberStep),
    ...MODULES.flatMap((path) => textsOf(settings, path)).map((name) => importStep(name)),
  ];
}
