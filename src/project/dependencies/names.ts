// Which distribution gives a module, where it is not installed and so only its name can tell.
import { normalisedName } from "../../environment/requirements.js";

const SETUPTOOLS_MODULES = ["distutils", "pkg_resources"];
const DECORATION = /^(python-|py-?)|-(python|py|binary)$/g;
const ONLY_TYPES = /^types-|-stubs$/;
const SHORTEST_PART = 3;

/** As `python-dotenv` is after `dotenv`, and `PyYAML` after `yaml`. */
export function isNamedAfter(key: string, module: string): boolean {
  if (key === "setuptools" && SETUPTOOLS_MODULES.includes(module)) return true;
  return [key, key.replace(DECORATION, "")].includes(normalisedName(module));
}

/** Looser: as `djangorestframework` resembles `rest_framework`. */
export function resembles(key: string, module: string): boolean {
  if (isNamedAfter(key, module)) return true;
  const squeezed = normalisedName(module).replaceAll("-", "");
  return !ONLY_TYPES.test(key) && squeezed.length >= SHORTEST_PART && key.replaceAll("-", "").includes(squeezed);
}
