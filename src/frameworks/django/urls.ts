// `ROOT_URLCONF`, and what the URL modules name in strings.
import { topOf } from "../../importlib/resolve.js";
import type { Step, Written } from "../adapter.js";
import { type CallSite, callSitesIn } from "../support/call-site.js";
import type { Evaluated, Importer } from "../support/importer.js";
import { assignedText } from "../support/setting.js";
import { isModuleName, lookUpStep, memberStep } from "../support/steps.js";
import type { Survey } from "../support/survey.js";
import { textsOf } from "./dotted-settings.js";

const INCLUDE = { names: ["django.urls.include", "django.conf.urls.include"], definition: "django.urls.conf.include" };
const HANDLERS = ["handler400", "handler403", "handler404", "handler500"];

export function urlSteps(survey: Survey, settings: Evaluated): Step[] {
  const { importer } = settings;
  const patternsStep = (name: Written) => lookUpStep(name, name.text, "urlpatterns");
  const roots = textsOf(settings, "ROOT_URLCONF");
  const sites = callSitesIn(survey, INCLUDE).filter((site) => importer.find(site.moduleName)?.origin === site.file);
  return [
    ...roots.map(patternsStep),
    ...sites.flatMap((site) => includedBy(site, importer)).map(patternsStep),
    ...roots.flatMap(({ text }) => errorHandlersIn(importer, text)).map(memberStep),
  ];
}

/** The argument is a name, or a pair of a name and an app's namespace. */
function includedBy(site: CallSite, importer: Importer): Written[] {
  const isPair = site.node(0, "arg")?.kind === "Tuple";
  const names = isPair ? site.values(0, "arg").flatMap((pair) => pair.texts("0")) : site.texts(0, "arg");
  return names
    .filter(({ text }) => isModuleName(text))
    .map((name) => site.asReached(name))
    .filter(({ text, isCertain }) => isCertain || importer.isOwn(topOf(text)));
}

function errorHandlersIn(importer: Importer, root: string): Written[] {
  const module = importer.parsed(root);
  return HANDLERS.flatMap((name) => (module && assignedText(module, name)) ?? []);
}
