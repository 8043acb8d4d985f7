// Opens a wheel, and refuses one that an installer would.
import { type Distribution, Distributions } from "../../../environment/distributions.js";
import type { FileTree } from "../../../files/tree.js";
import { wheelDependencies } from "../../../project/dependencies/wheel.js";
import { UsageError } from "../../../support/errors.js";

/** The wheel among the operands of a check, if there is one. */
export function wheelAmong(tree: FileTree, operands: readonly string[]): string | undefined {
  const wheel = operands.find((operand) => operand.endsWith(".whl") && tree.kindOf(operand) === "file");
  if (wheel === undefined || operands.length === 1) return wheel;
  throw new UsageError(`cannot check ${wheel} together with other paths: a wheel is judged alone`);
}

/** Its `site` is the wheel's own path. */
export function openWheel(tree: FileTree, file: string): Distribution {
  const refusal = (cause: string) => new UsageError(`cannot check ${file}: ${cause}`);
  const archive = tree.archiveOf(file);
  if (!archive) throw refusal("it is not a zip archive, or it is damaged");
  if (archive.refusal) throw refusal(archive.refusal);
  const found = new Distributions(tree, [file]).all.filter(({ metadataName }) => metadataName.endsWith(".dist-info"));
  const [wheel] = found;
  if (!wheel || found.length > 1) throw refusal(`it has ${found.length} .dist-info folders, and a wheel must have one`);
  for (const name of ["METADATA", "WHEEL", "RECORD"].map((it) => `${wheel.metadataName}/${it}`)) {
    const contents = tree.read(wheel.pathOf(name));
    if (contents.kind === "unreadable") throw refusal(`cannot read ${name}: ${contents.reason}`);
  }
  const absent = ["Name", "Version"].find((field) => wheel.fields(field).length === 0);
  if (absent !== undefined) throw refusal(`${wheel.metadataName}/METADATA has no ${absent}`);
  const [problem] = wheelDependencies(wheel).problems;
  if (problem) throw refusal(`in ${wheel.metadataName}/METADATA, ${problem.reason}`);
  return wheel;
}

/** The folders of a wheel whose contents an installer puts into site-packages. */
export function rootsOfWheel(wheel: Distribution): string[] {
  const data = wheel.metadataName.replace(/\.dist-info$/, ".data");
  const inner = ["purelib", "platlib"].map((name) => wheel.pathOf(`${data}/${name}`));
  return [wheel.site, ...inner.filter((folder) => wheel.tree.kindOf(folder) === "directory")];
}

/** The files below a folder of an archive, each as the names on its path from there. */
export function membersOf(tree: FileTree, folder: string): string[][] {
  return [...(tree.list(folder) ?? [])].flatMap(([name, kind]) =>
    kind === "file" ? [[name]] : membersOf(tree, tree.paths.join(folder, name)).map((rest) => [name, ...rest]),
  );
}
