// pytest's plug-ins. How it collects tests is in collection.ts.
import { bindingsOnImport } from "../../facts/bindings.js";
import type { ParsedModule } from "../../syntax/module.js";
import type { Adapter, Application } from "../adapter.js";
import { dottedNameOf } from "../support/importer.js";
import { importStep, isModuleName } from "../support/steps.js";
import { modulesIn, type Survey } from "../support/survey.js";
import { pytestSettingsIn } from "./settings.js";

const PLUGINS = "pytest_plugins";

export const pytest: Adapter = {
  applicationsIn: (survey) => [
    ...survey.folders.flatMap((folder) => pluginsOfOptions(survey, folder)),
    ...modulesIn({ ...survey, files: survey.conftests }).flatMap((module) => pluginsOfConftest(survey, module)),
  ],
  rootsIn: (tree, folder) => pytestSettingsIn(tree, folder)?.paths("pythonpath") ?? [],
};

/** `-p` takes the name of a built-in plug-in or of an entry point too, and those have no dot. */
function pluginsOfOptions(survey: Survey, folder: string): Application[] {
  const settings = pytestSettingsIn(survey.environment.tree, folder);
  const names = settings?.option("-p").filter((name) => name.includes(".") && isModuleName(name)) ?? [];
  if (!settings || names.length === 0) return [];
  const steps = names.flatMap((name) => settings.written("addopts", name)).map((name) => importStep(name));
  return [{ name: "pytest -p", path: survey.importerAround(folder).path, steps }];
}

function pluginsOfConftest(survey: Survey, module: ParsedModule): Application[] {
  if (!bindingsOnImport(module).has(PLUGINS)) return [];
  const file = module.source.path;
  const name = dottedNameOf(survey.environment.tree.paths, survey.importerOf(file).path.first, file);
  const { get, importer } = survey.importerOf(file).evaluate(name);
  // An installed plug-in that is missing stops no more than the tests, like any other package that they import.
  const names = (get(PLUGINS)?.oneOrMany() ?? []).filter(({ text }) =>
    importer.finds(text) ? isModuleName(text) : importer.finds("pytest") && !importer.find(`_pytest.${text}`),
  );
  const steps = names.flatMap((plugin, index) => [
    ...(index === 0 ? [importStep(plugin, name)] : []),
    importStep(plugin),
  ]);
  return [{ name: `pytest ${name}`, path: importer.path, steps }];
}
