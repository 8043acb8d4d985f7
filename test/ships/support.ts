import { join } from "node:path";
import { zipSync } from "fflate";
import type { CheckOptions } from "../../src/check/check.js";
import { briefly, checkIn } from "../check/support.js";
import { makeBareVenv } from "../support/cases.js";
import { type Files, project, writeFiles } from "../support/project.js";
import { newestPython, type Python } from "../support/pythons.js";

export const MAIN = 'if __name__ == "__main__":\n    pass\n';

/** The files of a distribution, as they lie in a wheel or in site-packages. */
export function distribution(name: string, files: Files, headers: readonly string[] = []): Files {
  const folder = `${name.replaceAll("-", "_")}-1.0.dist-info`;
  const all = {
    [`${folder}/METADATA`]: ["Metadata-Version: 2.1", `Name: ${name}`, "Version: 1.0", ...headers, ""].join("\n"),
    [`${folder}/WHEEL`]: "Wheel-Version: 1.0\nGenerator: tests\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    ...files,
  };
  const record = [...Object.keys(all), `${folder}/RECORD`].map((file) => `${file},,\n`).join("");
  return { ...all, [`${folder}/RECORD`]: record };
}

export const requires = (...requirements: string[]) => requirements.map((it) => `Requires-Dist: ${it}`);

export function zipped(files: Files): Uint8Array {
  return zipSync(Object.fromEntries(Object.entries(files).map(([name, contents]) => [name, Buffer.from(contents)])));
}

export const INSTALLED: Files = {
  ...distribution("web", { "web/__init__.py": "import routing\n" }, requires("routing", 'socks; extra == "proxy"')),
  ...distribution("routing", { "routing.py": "" }, requires("escaping")),
  ...distribution("escaping", { "escaping.py": "" }),
  ...distribution("socks", { "socks.py": "" }),
  ...distribution("PyMarkup", { "markup/__init__.py": "" }),
  ...distribution("checker", { "checker.py": "" }, requires("plugins")),
  ...distribution("plugins", { "plugins.py": "" }),
  ...distribution("cloud-storage", { "cloud/storage/__init__.py": "" }),
  ...distribution("cloud-queues", { "cloud/queues/__init__.py": "" }),
  ...distribution("everything", {}, requires("PyMarkup")),
};

export function venvWith(installed: Files, python: Python = newestPython): string {
  const { executable, site } = makeBareVenv(python, join(project(), "venv"));
  writeFiles(site, installed);
  return executable;
}

export function pyproject(dependencies: readonly string[], rest = ""): Files {
  return {
    "pyproject.toml": `[project]\nname = "shop"\nversion = "1"\ndependencies = ${JSON.stringify(dependencies)}\n${rest}`,
  };
}

export async function checkedWith(installed: Files, files: Files, options: CheckOptions = {}) {
  const root = project(files);
  const report = await checkIn(root, { python: venvWith(installed), cache: false, ...options });
  return { root, report, findings: report.findings, found: briefly(report, root) };
}
