import { counted } from "../table.js";
import { printable } from "../terminal.js";
import type { Edge, EdgeStyle, Graph, GraphNode } from "./model.js";

const RED = "#c21f2e";
const AMBER = "#b87a00";
const PINK = "#fdeced";
const CREAM = "#fff5dc";

const DOT_EDGES: Readonly<Record<EdgeStyle, readonly string[]>> = {
  deferred: ["style=dashed", 'color="gray60"'],
  lazy: ["style=dashed"],
  eager: [],
  cycle: [`color="${AMBER}"`, "penwidth=2"],
  crash: [`color="${RED}"`, `fontcolor="${RED}"`, "penwidth=3"],
};

const DOT_NODES: Readonly<Record<GraphNode["status"], readonly string[]>> = {
  ok: [],
  unknown: [`color="${AMBER}"`, `fillcolor="${CREAM}"`, 'style="rounded,filled"'],
  fails: [`color="${RED}"`, `fillcolor="${PINK}"`, 'style="rounded,filled"'],
};

const MERMAID_ARROWS: Readonly<Record<EdgeStyle, string>> = {
  deferred: "-.->",
  lazy: "-.->",
  eager: "-->",
  cycle: "==>",
  crash: "==>",
};

export const notations = { dot: renderDot, mermaid: renderMermaid };

/** Nodes go by their names, so that the text can be searched. Only a name that repeats gets a number. */
function renderDot({ nodes, edges }: Graph): string {
  const quoted = (text: string) => `"${printable(text).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;")}"`;
  const listed = (attributes: readonly (string | false)[]) => {
    const given = attributes.filter(Boolean);
    return given.length > 0 ? ` [${given.join(", ")}];` : ";";
  };
  const seen = new Map<string, number>();
  const ids = nodes.map(({ name, label = name }) => {
    const count = (seen.get(label) ?? 0) + 1;
    seen.set(label, count);
    return quoted(count > 1 ? `${label} (${count})` : label);
  });
  const nodeLine = (node: GraphNode, index: number) => {
    const look = node.isOutside ? ['style="rounded,dashed"'] : DOT_NODES[node.status];
    return ids[index] + listed([...look, node.size !== undefined && `label=${quoted(labelOf(node))}`]);
  };
  const edgeLine = (edge: Edge) => {
    const { from, to, style, isIndirect = false } = edge;
    const label = captionOf(edge) !== "" && `label="${captionOf(edge)}"`;
    return `${ids[from]} -> ${ids[to]}${listed([...DOT_EDGES[style], isIndirect && "style=dotted", label])}`;
  };
  return block("digraph imports {", "}\n", [
    "rankdir=LR;",
    'node [shape=box, style=rounded, fontname="Helvetica"];',
    'edge [fontname="Helvetica", fontsize=11];',
    ...nodes.map(nodeLine),
    ...edges.map(edgeLine),
  ]);
}

function renderMermaid({ nodes, edges }: Graph): string {
  // Mermaid reads HTML and Markdown in labels, in which `__main__` would be bold.
  const escaped = (text: string) =>
    printable(text).replace(
      /[^\p{L}\p{N}_ ./()-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu,
      (it) => `#${it.codePointAt(0)};`,
    );
  const nodeLine = (node: GraphNode, index: number) => {
    const look = node.isOutside ? "outside" : node.status;
    return `m${index}["${escaped(labelOf(node))}"]${look === "ok" ? "" : `:::${look}`}`;
  };
  const edgeLine = (edge: Edge) => {
    const arrow = edge.isIndirect ? MERMAID_ARROWS.deferred : MERMAID_ARROWS[edge.style];
    return `m${edge.from} ${arrow}${captionOf(edge) && `|${captionOf(edge)}|`} m${edge.to}`;
  };
  const linkStyle = (wanted: EdgeStyle, color: string) => {
    const indexes = edges.flatMap(({ style }, index) => (style === wanted ? index : []));
    return indexes.length > 0 ? [`linkStyle ${indexes.join(",")} stroke:${color}`] : [];
  };
  return block("flowchart LR", "", [
    ...nodes.map(nodeLine),
    ...edges.map(edgeLine),
    ...linkStyle("cycle", AMBER),
    ...linkStyle("crash", RED),
    `classDef fails stroke:${RED},fill:${PINK},color:#000`,
    `classDef unknown stroke:${AMBER},fill:${CREAM},color:#000`,
    "classDef outside stroke-dasharray:4 3,fill:none",
  ]);
}

function labelOf({ name, label = name, size }: GraphNode): string {
  return size === undefined ? label : `${label} (${counted(size, "module")})`;
}

function captionOf({ style, isIndirect }: Edge): string {
  return [style === "crash" && "crashes", style === "lazy" && "lazy", isIndirect && "indirectly"]
    .filter(Boolean)
    .join(" ");
}

function block(opening: string, closing: string, lines: readonly string[]): string {
  return [opening, ...lines.map((line) => `  ${line}`), closing].join("\n");
}
