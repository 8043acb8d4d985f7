import { flowchart } from "@mermaid-js/diagram-flowchart";
import mermaid from "@mermaid-js/mermaid-base";
import { expect, it } from "vitest";
import { CYCLE, check } from "../check/support.js";
import { execute, mainspring } from "../support/cli.js";
import { type Files, project } from "../support/project.js";
import { newestPython, pythons } from "../support/pythons.js";
import { findProgram } from "./browsers.js";

const SHOP = { ...CYCLE, "app.py": "import json, shop.cart\ndef later():\n    from shop import tax\n" };

function graph(files: Files, command: string, format: string, ...words: string[]): string[] {
  const { stdout } = mainspring([command, "--python", newestPython.path, "--format", format, ...words], {
    cwd: project(files),
  });
  return stdout.split("\n").map((line) => line.trim());
}

it("draws a project in DOT, with deferred imports dashed and the crash marked", () => {
  expect(graph(SHOP, "check", "dot").filter((line) => line.includes("->"))).toEqual([
    '"app" -> "shop.cart";',
    expect.stringMatching(/^"app" -> "shop.tax" \[style=dashed/),
    expect.stringMatching(/^"shop.cart" -> "shop.tax" \[color/),
    expect.stringMatching(/^"shop.tax" -> "shop.cart" \[.*label="crashes"/),
  ]);
});

it("draws a launch in Mermaid, without the libraries", () => {
  const lines = graph(SHOP, "explain", "mermaid", "app.py");
  expect(lines.flatMap((line) => /^m\d\["([\w.]+)/.exec(line)?.[1] ?? [])).toEqual([
    "app.py",
    "shop",
    "shop.cart",
    "shop.tax",
  ]);
  expect(lines).toEqual(expect.arrayContaining(["flowchart LR", "m0 --> m2", "m2 ==> m3", "m3 ==>|crashes| m2"]));
});

it("keeps modules of one name apart, and odd names inside their quotes", () => {
  const files = { "a-1/util.py": "", "a-2/util.py": "", 'x"] <b>\\.py': "" };
  expect(graph(files, "check", "dot")).toEqual(expect.arrayContaining(['"util";', '"util (2)";', '"x\\"] <b>\\\\";']));
  expect(graph(files, "check", "mermaid")).toContain('m2["x#34;#93; #60;b#62;#92;"]');
});

/** Each edge of a DOT text as "from to", then its label if it has one. */
function edgesOf(dot: string | readonly string[]): string[] {
  const edges = [dot]
    .flat()
    .join("\n")
    .matchAll(/"(.+)" -> "([^"]+)"(?:.*label="(.*)")?/g);
  return [...edges].map((match) => match.slice(1).join(" ").trim()).sort();
}

it("draws a cycle through a module that was not checked, and marks a step that is no import", () => {
  const files = {
    "shop/__init__.py": "",
    "shop/cart.py": "import shop.order\nclass Cart: pass\n",
    "shop/order.py": "import billing.tax\n",
    "billing/__init__.py": "",
    "billing/tax.py": "from shop.cart import Cart\n",
  };
  expect(edgesOf(graph(files, "check", "dot", "shop"))).toEqual([
    "billing.tax shop.cart crashes",
    "shop.cart shop.order",
    "shop.order billing.tax",
  ]);
  const byString = { ...files, "shop/order.py": "__import__('billing.tax')\n" };
  expect(edgesOf(graph(byString, "check", "dot", "shop"))).toContain("shop.order billing.tax indirectly");
});

it("draws a file that does not compile, with its column", () => {
  const lines = graph({ "app.py": "import broken\n", "broken.py": "\ndef f(:\n" }, "explain", "dot", "app.py");
  expect(edgesOf(lines)).toEqual(["app.py (__main__) broken (SyntaxError at line 2 column 7)"]);
});

const LAYERS = {
  "top/__init__.py": "",
  "top/web/__init__.py": "",
  "top/web/views.py": "import top.web.forms, top.db.models\n",
  "top/web/forms.py": "import top.web.views\n",
  "top/db/__init__.py": "",
  "top/db/models.py": "import top.util\ndef later():\n    import top.web.views\n",
  "top/util.py": "",
};

it.each([
  [["--cycles"], ["top.web.forms top.web.views", "top.web.views top.web.forms"]],
  [
    ["--depth", "2"],
    ["top.db top.util", "top.db top.web", "top.web top.db"],
  ],
  [["--focus", "top.util"], ["top.db.models top.util"]],
  [
    ["--focus", "top.db.models", "--depth", "1"],
    ["top top.db.models", "top.db.models top"],
  ],
])("narrows a graph by %j", (words, edges) => {
  expect(edgesOf(graph(LAYERS, "check", "dot", ...words))).toEqual(edges);
});

it.each([
  [["--format", "dot", "--focus", "top/util.py"], "did you mean top.util?"],
  [["--format", "dot", "--depth", "0"], "--depth needs a whole number"],
  [["--cycles"], "--cycles needs --format"],
])("refuses %j", (words, message) => {
  expect(check(project(LAYERS), words)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

it("says which option makes a large graph readable", () => {
  const names = Array.from({ length: 24 }, (_, index) => `m${index}`);
  const imports = names.map((name) => `import low.${name}\n`).join("");
  const modules = names.flatMap((name) => [
    [`low/${name}.py`, ""],
    [`high/${name}.py`, imports],
  ]);
  const cwd = project({ "low/__init__.py": "", "high/__init__.py": "", ...Object.fromEntries(modules) });
  expect(check(cwd, ["--format", "mermaid"]).stderr).toMatch(
    /576 edges.*at most 500.*use --depth 1 \(2 nodes, 1 edge\) or --focus/,
  );
  expect(check(cwd, ["--format", "mermaid", "--depth", "1"]).stderr).toBe("");
});

const lazyPython = pythons.find(({ minor }) => minor >= 15);

it.skipIf(!lazyPython)("marks lazy imports, at the statement and not at the first use", () => {
  const cwd = project({
    "app.py": "import lib\nlib.used.VALUE\n",
    "lib.py":
      '__lazy_modules__ = ["listed", "tried"]\nlazy import used\nimport listed\ntry:\n    import tried\nexcept ImportError:\n    pass\n',
    "used.py": "VALUE = 1\n",
    "listed.py": "",
    "tried.py": "",
  });
  for (const words of [["check"], ["explain", "app.py"]]) {
    const { stdout } = mainspring(words.toSpliced(1, 0, "--python", lazyPython?.path ?? "", "--format", "dot"), {
      cwd,
    });
    expect(edgesOf(stdout).slice(1)).toEqual(["lib listed lazy", "lib tried", "lib used lazy"]);
  }
});

it.skipIf(!lazyPython)("draws no import where a module only asks a package for its lazy submodule", () => {
  const files = {
    "app.py": "import pkg\npkg.deep.VALUE\n",
    "pkg/__init__.py": "lazy import pkg.deep\n",
    "pkg/deep.py": "VALUE = 1\n",
  };
  const { stdout } = mainspring(["explain", "--python", lazyPython?.path ?? "", "--format", "dot", "app.py"], {
    cwd: project(files),
  });
  expect(edgesOf(stdout)).toEqual([
    "app.py (__main__) pkg",
    "app.py (__main__) pkg.deep lazy indirectly",
    "pkg pkg.deep lazy",
  ]);
});

const EVERY_MARK = {
  ...LAYERS,
  ...SHOP,
  "shop/cart.py": "__import__('shop.tax')\nclass Cart: pass\n",
  'x"] <b>\\.py': "",
};

it("writes Mermaid that Mermaid's own parser accepts", async () => {
  await mermaid.registerPlugins([flowchart]);
  for (const words of [[], ["--depth", "2"], ["--cycles"]]) {
    const text = graph(EVERY_MARK, "check", "mermaid", ...words).join("\n");
    expect(text).toContain("|indirectly|");
    expect(await mermaid.parse(text)).toMatchObject({ warnings: [] });
  }
});

it.skipIf(!findProgram("dot"))("writes DOT that Graphviz draws without a warning", () => {
  const input = graph(EVERY_MARK, "check", "dot", "--depth", "2").join("\n");
  expect(execute("dot", ["-Tsvg"], { input })).toMatchObject({
    stderr: "",
    stdout: expect.stringContaining("top.web (3 modules)"),
  });
});
