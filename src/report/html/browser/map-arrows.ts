// The arrows of the map, in SVG.
import type { Point } from "@dagrejs/dagre";
import { type Edge, isOnCrash } from "../../graph/model.js";

/** The way to a crash is drawn last, so that it lies on top. */
export function canvasOf(arrows: ReadonlyMap<Edge, Element>, width: number, height: number): Element {
  const svg = svgElement("svg", { width, height, "aria-hidden": "true" });
  for (const [edge, arrow] of arrows) {
    if (isOnCrash(edge)) svg.append(arrow);
    else svg.prepend(arrow);
  }
  return svg;
}

export function arrowOf({ style, isIndirect }: Edge, points: readonly Point[]): Element {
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

function svgElement(tag: string, attributes: Readonly<Record<string, string | number>>): Element {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  return node;
}
