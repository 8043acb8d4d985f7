import type { PlatformPath } from "node:path";

export function isWindows(paths: PlatformPath): boolean {
  return paths.sep === "\\";
}

/** Joins as importlib does, leaving "." and ".." alone: they show in `__file__`, and ".." after a link matters. */
export function appendPath(paths: PlatformPath, folder: string, name: string): string {
  return folder.endsWith(paths.sep) || folder.endsWith("/") ? folder + name : folder + paths.sep + name;
}

/** Whether `path` is `folder` or lies below it. Links are not followed. */
export function isInside(paths: PlatformPath, folder: string, path: string): boolean {
  const relative = paths.relative(folder, path);
  return relative !== ".." && !relative.startsWith(`..${paths.sep}`) && !paths.isAbsolute(relative);
}

/** The path itself, then each folder above it. */
export function ancestorsOf(paths: PlatformPath, path: string): string[] {
  const chain = [path];
  for (let parent = paths.dirname(path); parent !== chain.at(-1); parent = paths.dirname(parent)) chain.push(parent);
  return chain;
}
