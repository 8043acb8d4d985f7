import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const FAN_OUT = 10;

/**
 * A package whose modules form a tree of imports, each with a class derived from a shared base. As a cycle, every leaf
 * imports the root again: each module then reaches every other, yet no chain is too deep for CPython.
 */
export function writeLayeredProject(folder: string, size: number, isCycle: boolean): string {
  const write = (name: string, text: string) => writeFileSync(join(folder, "app", `${name}.py`), text);
  mkdirSync(join(folder, "app"));
  write("__init__", "");
  write("base", "class Base:\n    pass\n");
  for (let index = 0; index < size; index++) {
    const children = Array.from({ length: FAN_OUT }, (_, child) => index * FAN_OUT + child + 1).filter(
      (child) => child < size,
    );
    const imports = children.length === 0 && isCycle ? [0] : children;
    write(`m${index}`, moduleText(index, imports));
  }
  return folder;
}

function moduleText(index: number, imports: readonly number[]): string {
  return `from app.base import Base
${imports.map((other) => `import app.m${other}\n`).join("")}
LIMIT = ${index}


class Model${index}(Base):
    label = "model ${index}"

    def total(self, items):
        return sum(item.price for item in items if item.price < LIMIT)
`;
}
