import { printable } from "../terminal.js";
import type { Drawing, EdgeStyle } from "./drawing.js";

const RED = "#c21f2e";
const AMBER = "#b87a00";
const PINK = "#fdeced";

const DOT_STYLES: Readonly<Record<EdgeStyle, string>> = {
  plain: "",
  deferred: ' [style=dashed, color="gray60"]',
  cycle: ` [color="${AMBER}", penwidth=2]`,
  crash: ` [color="${RED}", fontcolor="${RED}", penwidth=3, label="crashes"]`,
};

const MERMAID_ARROWS: Readonly<Record<EdgeStyle, string>> = {
  plain: "-->",
  deferred: "-.->",
  cycle: "==>",
  crash: "==>|crashes|",
};

export const notations = { dot: renderDot, mermaid: renderMermaid };

/** Nodes go by their names, so that the text can be searched. Only a name that repeats gets a number. */
function renderDot({ nodes, edges }: Drawing): string {
  const quoted = (text: string) => `"${printable(text).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;")}"`;
  const seen = new Map<string, number>();
  const ids = nodes.map(({ label }) => {
    const count = (seen.get(label) ?? 0) + 1;
    seen.set(label, count);
    return quoted(count > 1 ? `${label} (${count})` : label);
  });
  const failing = ` [color="${RED}", fillcolor="${PINK}", style="rounded,filled"]`;
  return block("digraph imports {", "}\n", [
    "rankdir=LR;",
    'node [shape=box, style=rounded, fontname="Helvetica"];',
    ...nodes.map(({ fails }, index) => `${ids[index]}${fails ? failing : ""};`),
    ...edges.map(({ from, to, style }) => `${ids[from]} -> ${ids[to]}${DOT_STYLES[style]};`),
  ]);
}

function renderMermaid({ nodes, edges }: Drawing): string {
  // Mermaid reads HTML and Markdown in labels, in which `__main__` would be bold.
  const escaped = (text: string) =>
    printable(text).replace(
      /[^\p{L}\p{N}_ ./()-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu,
      (it) => `#${it.codePointAt(0)};`,
    );
  const linkStyle = (wanted: EdgeStyle, color: string) => {
    const indexes = edges.flatMap(({ style }, index) => (style === wanted ? index : []));
    return indexes.length > 0 ? [`linkStyle ${indexes.join(",")} stroke:${color}`] : [];
  };
  return block("flowchart LR", "", [
    ...nodes.map(({ label, fails }, index) => `m${index}["${escaped(label)}"]${fails ? ":::fails" : ""}`),
    ...edges.map(({ from, to, style }) => `m${from} ${MERMAID_ARROWS[style]} m${to}`),
    ...linkStyle("cycle", AMBER),
    ...linkStyle("crash", RED),
    `classDef fails stroke:${RED},fill:${PINK},color:#000`,
  ]);
}

function block(opening: string, closing: string, lines: readonly string[]): string {
  return [opening, ...lines.map((line) => `  ${line}`), closing].join("\n");
}
