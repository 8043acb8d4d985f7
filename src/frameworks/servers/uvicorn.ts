// uvicorn, and the `fastapi` command that starts it.
import { repr } from "../../launch/repr.js";
import type { Adapter, Application, Command, Step, Written } from "../adapter.js";
import { type CallSite, callSitesIn } from "../support/call-site.js";
import type { Importer } from "../support/importer.js";
import { Options } from "../support/options.js";
import { tomlSection, writtenIn } from "../support/settings-files.js";
import { importStep, isModuleName, splitAtColon, step } from "../support/steps.js";
import { filesNamed, type Survey } from "../support/survey.js";
import { importerOfFile, objectSteps } from "./targets.js";

const FLAGS = [
  "--reload",
  "--factory",
  "--access-log",
  "--use-colors",
  "--proxy-headers",
  "--server-header",
  "--date-header",
];
const RUN = { names: ["uvicorn.run", "uvicorn.main.run"], definition: "uvicorn.main.run" };
const CONFIG = { names: ["uvicorn.Config", "uvicorn.config.Config"], definition: "uvicorn.config.Config" };
/** In the order in which `fastapi run` looks for them. */
const FASTAPI_FILES = ["main.py", "app.py", "api.py", "app/main.py", "app/app.py", "app/api.py"];

export const uvicorn: Adapter = {
  applicationsIn: (survey) => [
    ...[RUN, CONFIG].flatMap((callee) => callSitesIn(survey, callee)).flatMap((site) => fromCall(survey, site)),
    ...fromPyproject(survey),
  ],
  commands: { uvicorn: fromCommand, fastapi: fromFastapiCommand },
};

function fromCommand(command: Command): Application | undefined {
  const options = new Options(command.args, FLAGS);
  const target = options.operands[0] ?? command.variables.get("UVICORN_APP");
  const importer = target && command.importerFor(splitAtColon(target.text)[0], options.get("--app-dir")?.text);
  return importer && applicationOf("uvicorn", target, importer, options.get("--factory") !== undefined);
}

function fromCall(survey: Survey, site: CallSite): Application[] {
  const { paths } = survey.environment.tree;
  const factory = site.node(undefined, "factory");
  const isFactory = factory?.kind === "Constant" && factory.value === true;
  const folder = site.texts(undefined, "app_dir")[0]?.text;
  if (folder === undefined && site.node(undefined, "app_dir")) return [];
  return site.texts(0, "app").flatMap((target) => {
    const [module] = splitAtColon(target.text);
    if (module === "__main__") return [];
    // The file may be started by its path, which puts its own folder first.
    const folders = [paths.resolve(site.importer.path.cwd, folder ?? ""), paths.dirname(site.file)];
    const candidates = [site.importer, ...folders.map(survey.importerAround)];
    const importer = candidates.find((each) => each.finds(module)) ?? site.importer;
    const application = applicationOf("uvicorn", target, importer, isFactory);
    return application ? { ...application, startedBy: () => ({ [RUN.definition]: application.steps }) } : [];
  });
}

function fromPyproject(survey: Survey): Application[] {
  return filesNamed(survey, (name) => name === "pyproject.toml").flatMap((source) => {
    const entry = tomlSection(source, "tool", "fastapi")?.entrypoint;
    if (typeof entry !== "string") return [];
    const importer = survey.importerIn(survey.environment.tree.paths.dirname(source.path));
    return applicationOf("fastapi", writtenIn(source, "entrypoint", entry), importer, false) ?? [];
  });
}

function fromFastapiCommand(command: Command, survey: Survey): Application | undefined {
  const options = new Options(command.args, ["--reload", "--proxy-headers", "--verbose"]);
  const [action, given] = options.operands;
  if (action?.text !== "run" && action?.text !== "dev") return undefined;
  const entry = options.get("--entrypoint", "-e");
  if (entry) return fromCommand({ ...command, args: [entry] });
  const { tree } = survey.environment;
  const isDeclared = fromPyproject({ ...survey, folders: [command.folder] }).length > 0;
  const usual = isDeclared
    ? undefined
    : FASTAPI_FILES.find((file) => tree.kindOf(tree.paths.join(command.folder, file)));
  const file = given ?? (usual === undefined ? undefined : { ...action, text: usual });
  const found = file && importerOfFile(command, survey, file.text);
  if (!found) return undefined;
  const attribute = options.get("--app")?.text;
  const steps = attribute ? objectSteps(file, found.module, attribute) : [importStep(file, found.module)];
  return { name: `fastapi ${file.text}`, path: found.importer.path, steps };
}

/** As `uvicorn.importer.import_from_string`. */
function applicationOf(program: string, target: Written, importer: Importer, isFactory: boolean) {
  const [module, attribute] = splitAtColon(target.text);
  if (!isModuleName(module) || (attribute && !isModuleName(attribute))) return undefined;
  const steps = attribute ? objectSteps(target, module, attribute, isFactory ? "()" : "") : [refusalStep(target)];
  return { name: `${program} ${target.text}`, path: importer.path, steps };
}

function refusalStep(target: Written): Step {
  const message = `Import string "${target.text}" must be in format "<module>:<attribute>".`;
  const refusal = { why: "uvicorn has no default for the object's name", help: `name it, as in ${target.text}:app` };
  return { ...step(target, `raise ImportError(${repr(message)})`), refusal };
}
