// Places the boxes of the map with dagre, and draws the arrows between them.
import { graphlib, layout, type Point } from "@dagrejs/dagre";
import { type Edge, type Graph, isOnCrash } from "../../graph/model.js";
import { withoutImplied } from "../../graph/reduction.js";
import { counted, element } from "./dom.js";

/** Up to this many arrows are all drawn. */
const FEW_ARROWS = 24;
/** Past this many the layout takes seconds, and nobody can follow one. */
const MAX_ARROWS = 200;
const SVG = "http://www.w3.org/2000/svg";

/** `boxes` has one element for each node. Those that no arrow touches stand in rows below the drawing. */
export function layOut(map: HTMLElement, graph: Graph, boxes: readonly HTMLElement[]): void {
  const { edges } = graph;
  const { arrows, notice } = arrowsOf(graph);
  const ends = new Set(arrows.flatMap(({ from, to }) => [from, to]));
  const joined = new Map([...boxes.entries()].filter(([index]) => ends.has(index)));
  const drawing = element("div", "drawing", ...joined.values());
  const scroller = element("div", "scroller", drawing);
  map.replaceChildren(
    scroller,
    element("p", "hint", notice && `${notice} Point at a box: what it imports turns blue, and what imports it green.`),
    element("div", "rest", ...gravestFirst(boxes.filter((_, index) => !ends.has(index)))),
  );
  const paths = arrows.length > 0 ? place(drawing, joined, arrows) : new Map<Edge, Element>();
  reveal(scroller, gravestFirst([...joined.values()])[0]);
  for (const [index, box] of boxes.entries()) {
    box.onpointerenter = box.onfocus = () => highlight(index, edges, boxes, paths);
    box.onpointerleave = box.onblur = () => highlight(undefined, edges, boxes, paths);
  }
}

function arrowsOf(graph: Graph): { arrows: readonly Edge[]; notice?: string } {
  const { edges } = graph;
  const arrows = edges.length <= FEW_ARROWS ? edges : withoutImplied(graph);
  if (arrows.length > MAX_ARROWS) {
    const notice = `${counted(edges.length, "arrow")} are too many to draw.`;
    return { arrows: edges.filter(isOnCrash).slice(0, MAX_ARROWS), notice };
  }
  const implied = edges.length - arrows.length;
  return implied === 0
    ? { arrows }
    : { arrows, notice: `Left out: ${counted(implied, "arrow")} that a longer way implies.` };
}

/** A drawing that is larger than the page opens at its first failure. */
function reveal(scroller: HTMLElement, box: HTMLElement | undefined): void {
  if (!box || box.matches(".ok")) return;
  scroller.scrollLeft = box.offsetLeft + box.offsetWidth / 2 - scroller.clientWidth / 2;
  scroller.scrollTop = box.offsetTop + box.offsetHeight / 2 - scroller.clientHeight / 2;
}

function gravestFirst(boxes: readonly HTMLElement[]): HTMLElement[] {
  return [".fails", ".unknown", ".ok"].flatMap((status) => boxes.filter((box) => box.matches(status)));
}

function place(drawing: HTMLElement, boxes: ReadonlyMap<number, HTMLElement>, edges: readonly Edge[]) {
  const graph = new graphlib.Graph();
  graph.setGraph({ rankdir: "LR", ranksep: 36, nodesep: 14, edgesep: 12, marginx: 4, marginy: 4, acyclicer: "greedy" });
  for (const [index, box] of boxes) graph.setNode(String(index), { width: box.offsetWidth, height: box.offsetHeight });
  for (const { from, to } of edges) graph.setEdge(String(from), String(to), {});
  layout(graph);
  const { width = 0, height = 0 } = graph.graph();
  Object.assign(drawing.style, { width: `${width}px`, height: `${height}px` });
  for (const [index, box] of boxes) {
    const node = graph.node(String(index));
    Object.assign(box.style, { left: `${node.x - node.width / 2}px`, top: `${node.y - node.height / 2}px` });
  }
  const paths = new Map(
    edges.map((edge) => [edge, arrowOf(edge, graph.edge(String(edge.from), String(edge.to)).points)]),
  );
  const svg = svgElement("svg", { width, height, "aria-hidden": "true" });
  // The way to a crash is drawn last, so that it lies on top.
  svg.append(
    ...edges.toSorted((a, b) => Number(isOnCrash(a)) - Number(isOnCrash(b))).flatMap((edge) => paths.get(edge) ?? []),
  );
  drawing.prepend(svg);
  return paths;
}

function arrowOf({ style, isIndirect }: Edge, points: readonly Point[]): Element {
  const [from = { x: 0, y: 0 }, tip = from] = points.slice(-2);
  const angle = (Math.atan2(tip.y - from.y, tip.x - from.x) * 180) / Math.PI;
  const arrow = svgElement("g", { class: `arrow to-${style} ${isIndirect ? "indirect" : ""}` });
  arrow.append(
    svgElement("path", { d: curveThrough(points) }),
    svgElement("polygon", { points: "0,0 -8,-4 -8,4", transform: `translate(${tip.x} ${tip.y}) rotate(${angle})` }),
  );
  return arrow;
}

/** From the first point to the last, rounding each corner between them. */
function curveThrough(points: readonly Point[]): string {
  const segments = points.map(({ x, y }, index) => {
    const next = points[index + 1];
    if (index === 0 || !next) return `${index === 0 ? "M" : "L"}${x} ${y}`;
    return `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}`;
  });
  return segments.join(" ");
}

/** Marks the neighbours of one box, and the arrows to them. */
function highlight(
  chosen: number | undefined,
  edges: readonly Edge[],
  boxes: readonly HTMLElement[],
  arrows: ReadonlyMap<Edge, Element>,
): void {
  const imported = new Set(edges.flatMap(({ from, to }) => (from === chosen ? to : [])));
  const importers = new Set(edges.flatMap(({ from, to }) => (to === chosen ? from : [])));
  for (const [index, box] of boxes.entries()) {
    box.classList.toggle("imported", imported.has(index));
    box.classList.toggle("importer", importers.has(index));
  }
  for (const [{ from, to }, arrow] of arrows) {
    arrow.classList.toggle("imported", from === chosen);
    arrow.classList.toggle("importer", to === chosen);
  }
}

function svgElement(tag: string, attributes: Readonly<Record<string, string | number>>): Element {
  const node = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  return node;
}
