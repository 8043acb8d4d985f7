// The standard library's `logging.config.dictConfig`.
import type { Adapter, Step, Written } from "./adapter.js";
import { callSitesIn } from "./support/call-site.js";
import type { Importer } from "./support/importer.js";
import type { Setting } from "./support/setting.js";
import { importStep, isModuleName, lookUpStep } from "./support/steps.js";

const DICT_CONFIG = { names: ["logging.config.dictConfig"], definition: "logging.config.dictConfig" };
/** In the order in which they are configured. */
const SECTIONS = { formatters: ["()", "class"], filters: ["()"], handlers: ["()", "class", "listener"] };
const EXTERNAL = "ext://";

export const logging: Adapter = {
  applicationsIn: (survey) =>
    callSitesIn(survey, DICT_CONFIG).map((site) => {
      const names = site.values(0, "config").flatMap(namesInLoggingConfig);
      const steps = names.map((name) => loggingStep(site.importer, site.asReached(name)));
      return {
        name: `dictConfig in ${site.moduleName}`,
        path: site.importer.path,
        steps,
        startedBy: () => ({ [DICT_CONFIG.definition]: steps }),
      };
    }),
};

/** The classes, factories and external objects. A logger's name only looks like one. */
export function namesInLoggingConfig(config: Setting): Written[] {
  const names = Object.entries(SECTIONS).flatMap(([section, keys]) =>
    config.at(section, "*").flatMap((entry) => {
      const externals = entry.at("*").flatMap((value) => (value.text?.startsWith(EXTERNAL) ? value.texts() : []));
      // A factory is given the other keys as arguments.
      const used = entry.at("()").length > 0 ? ["()"] : keys;
      const objects = externals.map((each) => ({ ...each, text: each.text.slice(EXTERNAL.length) }));
      return [...used.flatMap((key) => entry.texts(key)), ...objects];
    }),
  );
  return names.filter(({ text }) => isModuleName(text));
}

/** `BaseConfigurator.resolve` takes each part as an attribute, and imports it if there is none. */
export function loggingStep(importer: Importer, name: Written): Step {
  const [first = "", ...rest] = name.text.split(".");
  let module = first;
  const isSubmodule = (part: string) => {
    if (importer.find(`${module}.${part}`)) return true;
    if (rest.length === 1) return false;
    if (!importer.find(module)) return true;
    const bindings = importer.bindingsOf(module);
    return importer.isPackage(module) && ![part, "*", "__getattr__"].some((each) => bindings.has(each));
  };
  while (rest[0] !== undefined && isSubmodule(rest[0])) module += `.${rest.shift()}`;
  return rest.length > 0 ? lookUpStep(name, module, rest.join(".")) : importStep(name, module);
}
