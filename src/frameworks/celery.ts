// Celery: the application that `-A` names, and the modules that its worker imports.
import { callsNamed } from "../facts/call-sites.js";
import { dottedName } from "../facts/expressions.js";
import { literalOf } from "../facts/literals.js";
import { statementsIn } from "../facts/statements.js";
import { parentName } from "../importlib/resolve.js";
import type { ParsedModule } from "../syntax/module.js";
import type { Adapter, Application, Command, Step, Written } from "./adapter.js";
import { discoverySteps } from "./django/apps.js";
import { appsOf } from "./django/index.js";
import { type SettingsModule, settingsModulesIn, setUpStep } from "./django/settings-modules.js";
import { CallSite, callSitesIn, type Parameter } from "./support/call-site.js";
import type { Evaluated, Importer } from "./support/importer.js";
import { Options } from "./support/options.js";
import { dataOf, placeOf, Setting } from "./support/setting.js";
import { importStep, isModuleName, lookUpStep, memberStep, splitAtColon } from "./support/steps.js";
import type { Survey } from "./support/survey.js";

const CELERY = { names: ["celery.Celery", "celery.app.Celery"], definition: "celery.app.base.Celery" };
const IMPORT_KEYS = ["imports", "include"];
const DJANGO_SETTINGS = "django.conf:settings";

export const celery: Adapter = {
  applicationsIn: (survey) => callSitesIn(survey, CELERY).map((site) => new Worker(survey, site).application()),
  commands: { celery: fromCommand },
};

function fromCommand(command: Command): Application | undefined {
  const target = new Options(command.args, ["-q", "--quiet", "-B", "--beat", "-E"]).get("-A", "--app");
  const name = target && splitAtColon(target.text)[0];
  const importer = name && isModuleName(name) ? command.importerFor(name) : undefined;
  if (!target || !importer) return undefined;
  // Without an attribute, a package's application is looked for in its submodule `celery`.
  const inner = `${target.text}.celery`;
  const steps = [symbolStep(importer, target), ...(importer.find(inner) ? [importStep(target, inner)] : [])];
  return { name: `celery -A ${target.text}`, path: importer.path, steps };
}

/** kombu's `symbol_by_name`: "module:attribute", "module.attribute" or a module. */
function symbolStep(importer: Importer, name: Written): Step {
  const [module, attribute] = splitAtColon(name.text);
  if (attribute) return lookUpStep(name, module, attribute);
  const isAttribute = !importer.find(module) && importer.parsed(parentName(module)) !== undefined;
  return isAttribute ? memberStep(name) : importStep(name, module);
}

/** The file that makes an application, read for what it tells the worker to import. */
class Worker {
  private readonly module: ParsedModule;
  private readonly importer: Importer;
  private readonly django: SettingsModule | undefined;

  constructor(
    private readonly survey: Survey,
    private readonly site: CallSite,
  ) {
    this.module = site.module;
    this.django = settingsModulesIn(survey).find(({ namedIn }) => namedIn.includes(site.file));
    this.importer = this.django?.importer ?? site.importer;
  }

  application(): Application {
    const { site, django } = this;
    const configs = [...site.texts(undefined, "config_source"), ...this.argumentsOf("config_from_object", 0, "obj")];
    const names = [
      ...site.values(undefined, "include").flatMap((value) => value.oneOrMany()),
      ...this.assignedNames(),
      ...IMPORT_KEYS.flatMap((key) => this.listsOf("update", undefined, key)),
      ...configs.flatMap((config) => this.namesInConfig(config)),
    ];
    const steps = [
      ...configs.filter(({ text }) => text !== DJANGO_SETTINGS).map((config) => symbolStep(this.importer, config)),
      ...this.discoverySteps(),
      ...names.filter(({ text }) => isModuleName(text)).map((name) => importStep(site.asReached(name))),
    ];
    const self = { text: site.moduleName, at: placeOf(this.module, site.fact.node), isCertain: true };
    const before = [...(django ? [...django.steps, setUpStep(django)] : []), importStep(self)];
    const all = steps.length > 0 ? [...before, ...steps] : [];
    return { name: `celery ${site.moduleName}`, path: this.importer.path, steps: all };
  }

  /** The packages are imported, and then their `tasks` if they have one. By default they are Django's apps. */
  private discoverySteps(): Step[] {
    const { importer, django } = this;
    return this.callsOf("autodiscover_tasks").flatMap((site) => {
      const related = site.node(1, "related_name") ? site.texts(1, "related_name")[0]?.text : "tasks";
      if (related === undefined) return [];
      const packages = site.node(0, "packages");
      if (!packages || packages.kind === "Lambda")
        return django ? discoverySteps(importer, appsOf(django), related) : [];
      return this.itemsOf(site, 0, "packages").flatMap((name) => {
        // A name that is no module is taken for a class in its package.
        const home = importer.find(name.text) ? name.text : parentName(name.text) || name.text;
        return importStep(name, importer.find(`${home}.${related}`) ? `${home}.${related}` : home);
      });
    });
  }

  /** `app.conf.imports = [...]`. */
  private assignedNames(): Written[] {
    const isKey = (name = "") => IMPORT_KEYS.some((key) => name.endsWith(`.conf.${key}`));
    return statementsIn(this.module, "conf").flatMap(({ statement, isConditional }) => {
      if (statement.kind !== "Assign" || !statement.targets.some((target) => isKey(dottedName(target)))) return [];
      const origin = { modules: [this.module], places: [placeOf(this.module, statement)] as const };
      return new Setting(dataOf(literalOf(statement.value, this.module)), origin, !isConditional).oneOrMany();
    });
  }

  private namesInConfig({ text, isCertain }: Written): Written[] {
    const namespace = this.argumentsOf("config_from_object", undefined, "namespace")[0]?.text ?? "CELERY";
    const keys = IMPORT_KEYS.flatMap((key) => [key, `${namespace}_${key}`.toUpperCase()]);
    let config: Evaluated | undefined;
    if (text === DJANGO_SETTINGS) config = this.django;
    else if (this.importer.find(text)) config = this.importer.evaluate(text);
    const names = keys.flatMap((key) => config?.get(key)?.oneOrMany() ?? []);
    return names.map((name) => ({ ...name, isCertain: isCertain && name.isCertain }));
  }

  private callsOf(method: string): CallSite[] {
    const facts = callsNamed(this.module, method).filter(
      ({ node }) => method !== "update" || dottedName(node.callee)?.endsWith(".conf.update"),
    );
    return facts.map((fact) => new CallSite(this.survey, this.module, fact, `${CELERY.definition}.${method}`));
  }

  private argumentsOf(method: string, ...parameter: Parameter): Written[] {
    return this.callsOf(method).flatMap((site) => site.texts(...parameter));
  }

  private listsOf(method: string, ...parameter: Parameter): Written[] {
    return this.callsOf(method).flatMap((site) => this.itemsOf(site, ...parameter));
  }

  private itemsOf(site: CallSite, ...parameter: Parameter): Written[] {
    const names = site.values(...parameter).flatMap((value) => value.oneOrMany());
    return names.map((name) => site.asReached(name));
  }
}
