// Places the boxes of the map with dagre, and draws the arrows between them.
import { graphlib, layout, type Point } from "@dagrejs/dagre";
import { type Edge, type Graph, isOnCrash } from "../../graph/model.js";
import { directionIn, withoutImplied } from "../../graph/reduction.js";
import { counted, element } from "./dom.js";
import { arrowOf, canvasOf } from "./map-arrows.js";

/** Up to this many arrows are all drawn. */
const FEW_ARROWS = 24;
/** Past this many the layout takes seconds, and nobody can follow one. */
const MAX_ARROWS = 200;
const MARGIN = 4;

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
  const paths = arrows.length > 0 ? place(drawing, joined, arrows, graph) : new Map<Edge, Element>();
  shrinkToFit(scroller, drawing);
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

/** Only a little, and not on a phone, where a box must stay large enough for a finger. */
function shrinkToFit({ clientWidth }: HTMLElement, drawing: HTMLElement): void {
  const scale = (clientWidth - MARGIN) / drawing.offsetWidth;
  if (scale < 1 && scale > 0.75 && clientWidth > 760) drawing.style.zoom = String(scale);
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

/** Dagre is given every edge pointing down the layers: its own way of breaking cycles scatters them. */
function place(drawing: HTMLElement, boxes: ReadonlyMap<number, HTMLElement>, edges: readonly Edge[], whole: Graph) {
  const isDownward = directionIn(whole);
  const idOf = (edge: Edge) => {
    const [v, w] = isDownward(edge) ? [edge.from, edge.to] : [edge.to, edge.from];
    return { v: String(v), w: String(w), name: String(edge.from) };
  };
  const graph = new graphlib.Graph({ multigraph: true });
  graph.setGraph({ rankdir: "LR", ranksep: 32, nodesep: 14, edgesep: 12, marginx: MARGIN, marginy: MARGIN });
  for (const [index, box] of boxes) graph.setNode(String(index), { width: box.offsetWidth, height: box.offsetHeight });
  for (const edge of edges) graph.setEdge(idOf(edge), {});
  layout(graph);

  // Dagre's size leaves out the edges that pass above or below every box.
  const routes = edges.map((edge): Point[] => graph.edge(idOf(edge)).points);
  const levels = routes.flat().map(({ y }) => y);
  const shift = Math.max(MARGIN - Math.min(...levels), 0);
  const { width = 0, height: boxesHeight = 0 } = graph.graph();
  const height = Math.max(boxesHeight, Math.max(...levels) + MARGIN) + shift;
  Object.assign(drawing.style, { width: `${width}px`, height: `${height}px` });
  for (const [index, box] of boxes) {
    const node = graph.node(String(index));
    Object.assign(box.style, { left: `${node.x - node.width / 2}px`, top: `${node.y + shift - node.height / 2}px` });
  }
  const arrows = new Map(
    edges.map((edge, index) => {
      const points = (routes[index] ?? []).map(({ x, y }) => ({ x, y: y + shift }));
      return [edge, arrowOf(edge, isDownward(edge) ? points : points.reverse())];
    }),
  );
  drawing.prepend(canvasOf(arrows, width, height));
  return arrows;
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
