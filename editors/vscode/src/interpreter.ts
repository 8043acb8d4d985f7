import { isAbsolute } from "node:path";
import { PVSC_EXTENSION_ID, PythonExtension } from "@vscode/python-extension";
import { extensions, type Uri, workspace } from "vscode";

/** Undefined where the Python extension is not installed, or fails to start. */
export async function pythonExtension(): Promise<PythonExtension | undefined> {
  return extensions.getExtension(PVSC_EXTENSION_ID) && PythonExtension.api().catch(() => undefined);
}

/** Undefined leaves the choice to mainspring. */
export async function interpreterFor(resource: Uri | undefined): Promise<string | undefined> {
  const named = workspace.getConfiguration("mainspring", resource).get<string>("python");
  if (named) return named;
  const chosen = (await pythonExtension())?.environments.getActiveEnvironmentPath(resource).path;
  // Until the user has chosen, it gives the bare word "python".
  return chosen !== undefined && isAbsolute(chosen) ? chosen : undefined;
}
