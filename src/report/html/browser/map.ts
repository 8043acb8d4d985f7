// The map of a project: the contents of one package at a time.
import { ancestorOf, folded, type Graph, type GraphNode, isOnCrash, isWithin, subgraph } from "../../graph/model.js";
import { followAddress, recall, remember } from "./address.js";
import { button, code, counted, element, required } from "./dom.js";
import { layOut } from "./map-layout.js";

const STATUS_WORDS = { ok: "", unknown: "undecided", fails: "fails" };

export function startMap(whole: Graph, filterBy: (query: string) => void): void {
  const graph = { ...whole, edges: whole.edges.filter(({ style }) => style !== "deferred") };
  const map = required("#map", HTMLElement);
  const trail = required("#trail", HTMLElement);
  const home = commonPackage(graph.nodes.filter(({ isOutside }) => !isOutside));

  function show(scope: string): void {
    const contents = contentsOf(graph, scope);
    const boxOf = (node: GraphNode) => {
      const choose = node.size === undefined ? () => filterBy(node.name) : () => open(node.name);
      return drawBox(node, scope, choose);
    };
    layOut(map, contents, contents.nodes.map(boxOf));
    const parts = scope === "" ? [] : scope.split(".");
    const above = ["", ...parts.map((_, index) => ancestorOf(scope, index + 1))].filter(
      (it) => it.length >= home.length,
    );
    const crumbs = above.map((name) =>
      button("", () => open(name), (name === home ? name : name.split(".").at(-1)) || "project"),
    );
    crumbs.at(-1)?.setAttribute("aria-current", "location");
    trail.replaceChildren(...crumbs);
  }

  function open(scope: string): void {
    show(scope);
    remember({ package: scope === home ? "" : scope });
    // The button that had the focus is gone.
    required("#trail [aria-current]", HTMLElement).focus();
  }

  followAddress(() => {
    const scope = recall("package") ?? home;
    show(graph.nodes.some(({ name }) => name.startsWith(`${scope}.`)) && scope.length > home.length ? scope : home);
  });
}

/** The deepest package that holds every module, or "". */
function commonPackage(nodes: readonly GraphNode[]): string {
  const parts = nodes[0]?.name.split(".") ?? [];
  const holdsAll = (name: string) =>
    nodes.every((node) => isWithin(node.name, name)) && nodes.some((node) => node.name !== name);
  return parts.map((_, index) => parts.slice(0, index + 1).join(".")).findLast(holdsAll) ?? "";
}

/** A package's modules and subpackages, and whatever else its crashing cycles pass through next. */
function contentsOf(graph: Graph, scope: string): Graph {
  const isInside = graph.nodes.map(({ name }) => scope === "" || isWithin(name, scope));
  const crossing = graph.edges.filter((edge) => isOnCrash(edge) && isInside[edge.from] !== isInside[edge.to]);
  const neighbours = new Set(crossing.flatMap(({ from, to }) => [from, to]));
  const edges = graph.edges.filter((edge) => isOnCrash(edge) || (isInside[edge.from] && isInside[edge.to]));
  const part = subgraph({ nodes: graph.nodes, edges }, (_, index) => isInside[index] || neighbours.has(index));
  const depth = scope === "" ? 1 : scope.split(".").length + 1;
  return folded(part, (name) => (scope === "" || isWithin(name, scope) ? ancestorOf(name, depth) : name));
}

function drawBox({ name, status, size, isOutside }: GraphNode, scope: string, choose: () => void): HTMLElement {
  const isForeign = scope !== "" && !isWithin(name, scope);
  const title = name === scope ? "__init__" : isForeign || scope === "" ? name : name.slice(scope.length + 1);
  const remark = isOutside ? "not checked" : STATUS_WORDS[status];
  return button(
    `box ${status} ${size === undefined ? "module" : "package"} ${isForeign || isOutside ? "outside" : ""}`,
    choose,
    code("", title),
    size !== undefined && element("span", "hint", counted(size, "module")),
    remark !== "" && element("span", "state", size !== undefined && status === "fails" ? "has failures" : remark),
  );
}
