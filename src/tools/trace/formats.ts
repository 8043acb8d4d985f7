import type { Timeline, TraceNode } from "./timeline.js";

/** The Trace Event Format, which Perfetto, speedscope and chrome://tracing open. Its times are in microseconds. */
export function chromeTraceOf({ nodes, spans }: Timeline, category: "import" | "call"): string {
  const threads = new Map<number, number>();
  const events = spans
    .toSorted(([, aStart, aDuration], [, bStart, bDuration]) => aStart - bStart || bDuration - aDuration)
    .map(([index, start, duration, thread]) => {
      const { name, file, line } = nodes[index] as TraceNode;
      if (!threads.has(thread)) threads.set(thread, threads.size + 1);
      const place = { pid: 1, tid: threads.get(thread), args: { file, line } };
      return JSON.stringify({ name, cat: category, ph: "X", ts: start / 1000, dur: duration / 1000, ...place });
    });
  return `{"displayTimeUnit":"ms","traceEvents":[\n${events.join(",\n")}\n]}\n`;
}

/** One box for each function, and one arrow for each caller, with the number of calls. */
export function callGraphOf({ nodes }: Timeline): string {
  const ids = new Map<string, string>();
  const boxes: string[] = [];
  const idOf = ({ name, file, line }: TraceNode) => {
    const key = JSON.stringify([name, file, line]);
    const id = ids.get(key) ?? `f${ids.size}`;
    if (!ids.has(key)) boxes.push(`${id} [label=${quoted(name)}, tooltip=${quoted(`${file}:${line}`)}];`);
    ids.set(key, id);
    return id;
  };
  const counts = new Map<string, number>();
  for (const node of nodes) {
    const [callee, caller] = [idOf(node), node.parent === null ? undefined : nodes[node.parent]];
    const arrow = caller && `${idOf(caller)} -> ${callee}`;
    if (arrow) counts.set(arrow, (counts.get(arrow) ?? 0) + node.count);
  }
  const arrows = [...counts].map(([arrow, count]) => `${arrow} [label="${count}"];`);
  const statements = ["rankdir=LR;", "node [shape=box];", ...boxes, ...arrows];
  return `digraph calls {\n${statements.map((statement) => `  ${statement}\n`).join("")}}\n`;
}

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&").replace(/\p{Cc}/gu, " ")}"`;
}
