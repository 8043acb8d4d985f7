// A cycle as a ladder: each module starts the one below it, and the last reaches back up to the first.
import type { ChainLink } from "../../rules/finding.js";
import type { Sources } from "../../syntax/sources.js";
import { displayWidth, printable } from "../terminal.js";
import { html, type Markup } from "./markup.js";

interface Rung {
  readonly name: string;
  /** The statement that leads on from it. */
  readonly statement: string;
}

/** In pixels. A cell is one character of the 13px monospace font in page.css. */
const CELL = 7.9;
const BOX_HEIGHT = 30;
const PITCH = 66;
const LEFT = 44;
const STEM = LEFT + 22;
const MAX_RUNGS = 12;
const MAX_LABEL = 76;

export function drawCycle(cycle: readonly ChainLink[], sources: Sources): Markup {
  const rungs = rungsOf(cycle, sources);
  const bottom = rungs.length * PITCH - 12;
  const widthOf = ({ name, statement }: Rung) => Math.max(displayWidth(name) + 30, displayWidth(statement) + 16);
  const width = Math.ceil(LEFT + CELL * Math.max(...rungs.map(widthOf)));
  const middle = 2 + BOX_HEIGHT / 2;
  const order = [...rungs, ...rungs.slice(0, 1)].map(({ name }) => name).join(", then ");
  return html`<figure class="cycle">
    <svg width="${width}" height="${bottom + 14}" role="img" aria-label="The cycle: ${order}, which crashes">
    ${rungs.map((rung, index) => drawRung(rung, index, index === rungs.length - 1))}
    <path class="edge crash" d="M${STEM} ${bottom - PITCH + BOX_HEIGHT + 14} V${bottom - 8} q0 8 -8 8 H18 q-8 0 -8 -8 V${middle + 8} q0 -8 8 -8 H${LEFT - 9}"/>
    <path class="head crash" d="M${LEFT - 1} ${middle} l-11 -6 v12 z"/>
    </svg>
    <figcaption>Each module pauses to import the one below. The red line reaches back to a module that has not finished, and crashes.</figcaption>
    </figure>`;
}

function drawRung({ name, statement }: Rung, index: number, isLast: boolean): Markup {
  const top = 2 + index * PITCH;
  const boxWidth = Math.max(Math.ceil(CELL * displayWidth(name)) + 24, 48);
  const arrow = html`<path class="edge" d="M${STEM} ${top + BOX_HEIGHT} V${top + PITCH - 7}"/>
    <path class="head" d="M${STEM} ${top + PITCH - 1} l-4.5 -9 h9 z"/>`;
  return html`<rect class="${index === 0 ? "box half" : "box"}" x="${LEFT}" y="${top}" width="${boxWidth}" height="${BOX_HEIGHT}" rx="6"/>
    <text class="name" x="${LEFT + 12}" y="${top + 20}">${name}</text>
    ${index === 0 && html`<text class="remark" x="${LEFT + boxWidth + 10}" y="${top + 20}">half built</text>`}
    ${!isLast && arrow}
    <text class="${isLast ? "statement crash" : "statement"}" x="${STEM + 14}" y="${top + BOX_HEIGHT + 22}">${statement}</text>`;
}

function rungsOf(cycle: readonly ChainLink[], sources: Sources): Rung[] {
  const rungOf = ({ module, file, line }: ChainLink): Rung => ({
    name: printable(module),
    statement: shortened(printable(`line ${line}: ${lineText(sources, file, line).trim()}`)),
  });
  if (cycle.length <= MAX_RUNGS + 1) return cycle.map(rungOf);
  const gap = { name: `${cycle.length - MAX_RUNGS} more modules`, statement: "" };
  return [...cycle.slice(0, MAX_RUNGS / 2).map(rungOf), gap, ...cycle.slice(-MAX_RUNGS / 2).map(rungOf)];
}

function lineText(sources: Sources, file: string, line: number): string {
  const result = sources.load(file);
  return result.kind === "parsed" ? result.module.source.lineText(line) : "";
}

function shortened(text: string): string {
  return text.length > MAX_LABEL ? `${text.slice(0, MAX_LABEL - 1)}…` : text;
}
