import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const source = fileURLToPath(new URL("../src", import.meta.url));
const architecture = readFileSync(new URL("../docs/architecture.md", import.meta.url), "utf8");
/** In the order of the table of layers. */
const layers = [...architecture.matchAll(/^\| `src\/(\w+)` /gm)].map(([, name]) => name);
/** The files directly in src/ are the library's front door, below every layer. */
const rankOf = (file: string) => (file.includes(sep) ? layers.indexOf(file.split(sep)[0]) : layers.length);
const files = readdirSync(source, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".ts"));

test("every folder is a documented layer", () => {
  expect(files.filter((file) => rankOf(file) < 0)).toEqual([]);
});

test("each layer imports only from those above it", () => {
  const imports = files.flatMap((file) => {
    const text = readFileSync(join(source, file), "utf8");
    const targets = [...text.matchAll(/(?:from |import\(|require\()"(\.[^"]+)"/g)];
    return targets.map(([, target]) => [file, relative(source, join(source, dirname(file), target))]);
  });
  expect(imports.length).toBeGreaterThan(files.length);
  expect(imports.filter(([file, target]) => rankOf(target) > rankOf(file))).toEqual([]);
});
