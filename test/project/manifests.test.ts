// What is read of odd and malformed packaging files.
import { expect, test } from "vitest";
import { declaredCommands } from "../../src/environment/packaging/commands.js";
import { readManifests } from "../../src/environment/packaging/manifests.js";
import { MemoryTree } from "../../src/files/memory-tree.js";
import { Projects } from "../../src/project/projects.js";

const treeOf = (name: string, text: string) => new MemoryTree({ [`/app/${name}`]: text });
const setup = (value: string) => `setup(entry_points={"console_scripts": ${value}})`;
const doubling = Array.from({ length: 80 }, (_, index) => `A${index + 1} = A${index} + A${index}`).join("\n");

test.each([
  ["setup.cfg", "[DEFAULT]\np = shop\n[entry_points]\nconsole_scripts =\n  a = %(p)s:main  # ours", ["a shop:main 5"]],
  ["setup.cfg", "no section\n[options\n= x", []],
  ["setup.py", `# b = shop:main\nA = ["a = shop:main", computed()]\n${setup("A + more()")}`, ["a shop:main 2"]],
  ["setup.py", `A = ["a = shop:old"]\nA[0] = "a = shop:main"\n${setup("A")}`, []],
  ["setup.py", `A = ["a = shop:old"]\nif x:\n    A = []\n${setup("A")}`, []],
  ["setup.py", `A = [A]\n${setup("A")}`, []],
  ["setup.py", `A0 = "x"\n${doubling}\n${setup("A80")}`, []],
  ["setup.py", 'write("bin/made")\nsetup(scripts=["bin/made"])', []],
  ["setup.py", 'print "Python 2"', []],
])("the commands of %s (%#)", (name, text, wanted) => {
  const tree = treeOf(name, text);
  const commands = declaredCommands(tree, readManifests(tree, "/app"));
  expect(commands.map((it) => `${it.name} ${it.reference} ${it.declaredAt.line}`)).toEqual(wanted);
});

test("a malformed hatch.toml is named", () => {
  const projects = new Projects(treeOf("hatch.toml", "[build"), ["/app"], ["/app"]);
  expect(() => projects.of("/app")).toThrow(/^\/app\/hatch\.toml:1:\d+: not valid TOML/);
});
