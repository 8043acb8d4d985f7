// Random projects whose cycles run through calls, class bodies, handlers and bracketed imports.
import { seededRandom } from "../support/random.js";

const MODULES = ["shop", "shop.cart", "shop.order", "shop.db", "shop.db.rows", "billing", "billing.tax"];
const PACKAGES = ["shop", "shop.db", "billing"];

export interface RandomModule {
  readonly name: string;
  readonly path: string;
  readonly package: string;
  readonly text: string;
}

export function randomProject(seed: number): RandomModule[] {
  const random = seededRandom(seed);
  let lineCount = 0;
  const below = (limit: number) => Math.floor(random() * limit);
  const pick = <Item>(items: readonly Item[]) => items[below(items.length)] as Item;
  const indented = (text: string) => text.replace(/^/gm, pick(["    ", "\t"]));
  // Every line differs from every other, so that a quote of the wrong one shows.
  const remark = () =>
    `  # ${lineCount++} ${pick(["", "é 👩‍👩‍👧", "</pre><b>&amp;", "\tafter a tab", "long ".repeat(70)])}`;

  const importOf = (name: string) =>
    pick([
      `import ${name}`,
      `import ${name}`,
      `from ${name} import VALUE`,
      `from ${name} import *`,
      `from ${name} import (\n${"    setup,\n".repeat(pick([1, 12]))}    VALUE,\n)`,
    ]);
  const innerImport = () => indented(importOf(pick(MODULES)).replace("*", "setup"));
  const statements = [
    () => importOf(pick(MODULES)),
    () => importOf(pick(MODULES)),
    () => `from ${pick(MODULES)} import setup as call\ncall()`,
    () => `import ${pick(MODULES)} as other\nother.VALUE`,
    () => `class Config:\n${innerImport()}`,
    () =>
      `try:\n${innerImport()}\nexcept ImportError as error:\n    ${pick(["pass", "raise RuntimeError from error"])}`,
    () => `import random\nif random.random() > 0.5:\n${innerImport()}`,
    () => `__import__("${pick(MODULES)}")`,
    () => pick(["pass", "pass", "pass", "def broken(:"]),
  ];

  const modules = MODULES.map((name) => {
    const isPackage = PACKAGES.includes(name);
    const body = Array.from({ length: below(isPackage ? 2 : 4) }, () => pick(statements)());
    body.splice(below(body.length + 1), 0, "VALUE = 1");
    const lines = [`def setup():\n${innerImport()}`, ...body].join("\n").split("\n");
    return {
      name,
      path: `${name.replaceAll(".", "/")}${isPackage ? "/__init__" : ""}.py`,
      package: isPackage ? name : name.slice(0, name.lastIndexOf(".")),
      text: lines.map((line) => `${line}${remark()}${pick(["\n", "\r\n"])}`).join(""),
    };
  });
  return [...modules, { name: "app", path: "app.py", package: "", text: `import ${pick(MODULES)}, shop.cart\n` }];
}
