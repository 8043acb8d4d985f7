// A package that a wheel lacks is an undeclared dependency: installed alone, it has no other way to get it.
import { topOf } from "../../../importlib/resolve.js";
import type { Declarations } from "../../../project/dependencies/declarations.js";
import { resembles } from "../../../project/dependencies/names.js";
import type { CheckFinding } from "../../report.js";
import type { Packages } from "../../third-party.js";

/** Joins what the simulation found of each missing package with what the imports say of it. */
export function withWheelsRequirements(
  found: readonly CheckFinding[],
  undeclared: readonly CheckFinding[],
  packages: Packages,
  declarations: Declarations,
): CheckFinding[] {
  const isMissingPackage = (finding: CheckFinding) => finding.package !== undefined && finding.packages === undefined;
  const missing = new Map(found.filter(isMissingPackage).map((finding) => [topOf(finding.package ?? ""), finding]));
  const isExtra = (module: string) => declarations.dependencies.some(({ key }) => resembles(key, module));
  const stopsPackage = ({ modules }: CheckFinding) => modules.some((name) => !name.includes("."));

  const explained = undeclared.map((finding): CheckFinding => {
    const { modules = [], entryPoints = [] } = missing.get(finding.package ?? "") ?? {};
    const joined = { ...finding, modules, entryPoints };
    const isSure = modules.length > 0 && finding.severity === "warning" && !isExtra(finding.package ?? "");
    return isSure || stopsPackage(joined) ? { ...joined, severity: "error" } : joined;
  });
  // The rest stand behind a guard or a computed name, or in tests. They matter if they stop the whole package.
  const rest = [...missing].flatMap(([module, finding]): CheckFinding[] => {
    if (undeclared.some((it) => it.package === module)) return [];
    const isShipped = finding.file !== null && packages.declarations.isShipped(finding.file);
    if (!isShipped || isExtra(module) || finding.modules.length + finding.entryPoints.length === 0) return [];
    const isGrave = stopsPackage(finding) || finding.entryPoints.length > 0;
    const cause = `nothing that the wheel declares brings ${module} in`;
    const remedy = `declare the distribution that provides ${module}`;
    return [{ ...finding, rule: "undeclared-dependency", severity: isGrave ? "error" : "note", cause, remedy }];
  });
  return [...found.filter((finding) => !isMissingPackage(finding)), ...explained, ...rest];
}
