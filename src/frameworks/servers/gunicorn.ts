// gunicorn: `gunicorn.util.import_app`, and its configuration file.
import { bindingsOnImport } from "../../facts/bindings.js";
import { parsedModule } from "../../facts/files.js";
import type { ParsedModule } from "../../syntax/module.js";
import type { Adapter, Application, Command, Written } from "../adapter.js";
import { Options } from "../support/options.js";
import { assignedText } from "../support/setting.js";
import { isModuleName, memberStep, splitAtColon } from "../support/steps.js";
import type { Survey } from "../support/survey.js";
import { objectSteps, parseFactory } from "./targets.js";

const FLAGS = [
  ...["-D", "--daemon", "-R", "--enable-stdio-inheritance", "--preload", "--reload", "--reuse-port", "--spew"],
  ...["--capture-output", "--log-syslog", "--disable-redirect-access-to-syslog", "--check-config", "--print-config"],
];
const PATH_SETTINGS = ["chdir", "pythonpath"];

export const gunicorn: Adapter = { commands: { gunicorn: fromCommand } };

function fromCommand(command: Command, { environment: { tree, sources } }: Survey): Application | undefined {
  const options = new Options(command.args, FLAGS);
  const file = tree.paths.resolve(command.folder, options.get("-c", "--config")?.text ?? "gunicorn.conf.py");
  const config = tree.kindOf(file) === "file" ? parsedModule(sources, file) : undefined;
  const setting = (name: string, ...flags: string[]) => options.get(...flags) ?? (config && assignedText(config, name));
  const target = options.operands[0] ?? setting("wsgi_app");
  if (!target || (config && hasComputedPath(config))) return undefined;

  const [module, object = "application"] = splitAtColon(target.text);
  const factory = parseFactory(object);
  if (!isModuleName(module) || !factory) return undefined;
  const [chdir, pythonpath] = PATH_SETTINGS.map((name) => setting(name, `--${name}`)?.text);
  const added = pythonpath?.split(",").map((folder) => tree.paths.join(chdir ?? "", folder)) ?? [];
  const importers = [chdir, ...added].map((folder) => command.importerFor(module, folder));
  const importer = importers.find((each) => !each || each.finds(module)) ?? importers[0];
  if (!importer || importers.includes(undefined)) return undefined;
  const worker = setting("worker_class", "-k", "--worker-class");
  const steps = [
    ...(isClassName(worker) ? [memberStep(worker)] : []),
    ...objectSteps(target, module, factory.name, factory.call),
  ];
  return { name: `gunicorn ${target.text}`, path: importer.path, steps };
}

function hasComputedPath(config: ParsedModule): boolean {
  return PATH_SETTINGS.some((name) => bindingsOnImport(config).has(name) && !assignedText(config, name));
}

/** A name without a dot is one of gunicorn's own workers. */
function isClassName(worker: Written | undefined): worker is Written {
  const name = worker?.text ?? "";
  return name.includes(".") && isModuleName(name);
}
