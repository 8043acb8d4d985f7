// Every line that a page quotes is that line of the file that it names, and every edge is an import in the source.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { currentResult, openSession, requestOf } from "../../src/check/check.js";
import { openEnvironment } from "../../src/environment/open.js";
import { explanationOf } from "../../src/explain/explanation.js";
import { parseCommand } from "../../src/launch/command-line.js";
import { createLaunch } from "../../src/launch/create.js";
import { graphOfLaunch } from "../../src/report/graph/launch.js";
import type { Graph } from "../../src/report/graph/model.js";
import { graphOfProject } from "../../src/report/graph/project.js";
import type { Timeline } from "../../src/report/html/browser/timeline.js";
import { checkPage } from "../../src/report/html/check-page.js";
import { launchPage } from "../../src/report/html/launch-page.js";
import { pictureOf } from "../../src/report/launch-picture.js";
import { simulate } from "../../src/simulate/simulate.js";
import { cleanEnv, execute } from "../support/cli.js";
import { project, writeFiles } from "../support/project.js";
import { newestPython } from "../support/pythons.js";
import { type RandomModule, randomProject } from "./random-project.js";

const PROJECTS = Number(process.env.MAINSPRING_TEST_PROJECTS ?? 50);
const judge = fileURLToPath(new URL("imported_modules.py", import.meta.url));

interface Quote {
  readonly file: string | undefined;
  readonly line: number;
  readonly text: string;
}

const textOf = (markup: string) =>
  markup.replace(/<[^>]*>/g, "").replace(/&#(\d+);/g, (_, code) => String.fromCharCode(Number(code)));

function quotesOfFrames({ frames }: Timeline): Quote[] {
  return frames.flatMap(({ file, at }) => {
    if (at) expect(at.quote.map(({ number }) => number)).toContain(at.line);
    return (at?.quote ?? []).flatMap(({ number, parts }) =>
      number ? { file, line: number, text: parts.join("") } : [],
    );
  });
}

/** An excerpt is of the file that was named last, and a rung of a cycle is of its module's. */
function quotesOfFindings(page: string, modules: readonly RandomModule[]): Quote[] {
  const excerpts = [
    ...page.matchAll(/<code>([^<]*):\d+<\/code>(?:<\/p>\n<h3>[^<]*<\/h3>\n)?<pre class="source">(.*?)<\/pre>/g),
  ];
  const rungs = [...page.matchAll(/class="name">(.*?)<\/code>.*?<pre class="statement[^>]*>line (\d+): ([^\n<]*)/gs)];
  return [
    ...excerpts.flatMap(([, file, lines]) =>
      [...lines.matchAll(/"number">(\d+)<\/span>(.*?)<\/span><\/span>/g)].map(([, line, text]) => ({
        file: textOf(file),
        line: Number(line),
        text: textOf(text),
      })),
    ),
    ...rungs.map(([, name, line, text]) => ({
      file: modules.find((module) => module.name === textOf(name))?.path,
      line: Number(line),
      text: textOf(text),
    })),
  ];
}

/** Each step's stack is made of modules that have begun and not ended, whatever the outcome. */
function expectOpenModules({ steps, frames, modules }: Timeline, label: string): void {
  steps.forEach((step, at) => {
    const onStack = [];
    for (let frame = frames[step.frame ?? -1]; frame; frame = frames[frame.caller ?? -1]) {
      if (frame.isBody) onStack.unshift(frame.module);
    }
    const open = modules.flatMap(({ beginsAt, endsAt }, index) =>
      beginsAt !== null && beginsAt <= at && at <= (endsAt ?? at) ? index : [],
    );
    expect(onStack, `${label}, step ${at}`).toEqual(open);
  });
}

async function picturesOf(cwd: string) {
  const environment = await openEnvironment({ python: newestPython.path, cwd, variables: cleanEnv() });
  const simulation = simulate(createLaunch(environment, parseCommand(["app.py"]), cwd), { timeline: true });
  const { findings } = explanationOf(simulation);
  const picture = pictureOf(simulation);
  const options = { cwd, paths: ["shop"], python: newestPython.path, env: cleanEnv(), cache: false };
  const { report, graph } = await currentResult(await openSession(requestOf(options, true), options), options);
  const map = graphOfProject(graph, report);
  const launch = launchPage(picture, findings);
  return {
    pages: [launch, checkPage(report, map, { cwd, sources: environment.sources })],
    timeline: JSON.parse(/id="timeline">(.*?)<\/script>/.exec(launch)?.[1] ?? "") as Timeline,
    graphs: { launch: graphOfLaunch(picture, findings), project: map },
  };
}

function directEdgesOf({ nodes, edges }: Graph): [from: string, to: string][] {
  const nameOf = (place: number) => nodes[place]?.name.replace("__main__", "app") ?? "";
  return edges.filter(({ isIndirect }) => !isIndirect).map(({ from, to }) => [nameOf(from), nameOf(to)]);
}

test(`the pictures of ${PROJECTS} random projects are true`, async () => {
  const top = project();
  const projects = Array.from({ length: PROJECTS }, (_, seed) => ({
    root: join(top, `seed${seed}`),
    modules: randomProject(seed),
  }));
  for (const { root, modules } of projects)
    writeFiles(root, Object.fromEntries(modules.map((it) => [it.path, it.text])));
  const files = projects.flatMap(({ root, modules }) => modules.map((it) => [join(root, it.path), it.package]));
  const imported = JSON.parse(execute(newestPython.path, [judge], { input: JSON.stringify(files) }).stdout);
  const seen = { frames: 0, findings: 0, edges: 0, endings: new Set<unknown>() };

  for (const { root, modules } of projects) {
    const { pages, timeline, graphs } = await picturesOf(root);
    const [ofFrames, ofFindings] = [
      quotesOfFrames(timeline),
      pages.flatMap((page) => quotesOfFindings(page.replaceAll("<wbr>", ""), modules)),
    ];
    for (const { file, line, text } of [...ofFrames, ...ofFindings]) {
      const real = modules.find(({ path }) => path === file)?.text.split(/\r?\n/)[line - 1];
      const shown = text.trim().replace(/…$/, "");
      expect(text.endsWith("…") ? real?.trim().slice(0, shown.length) : real?.trim(), `${root}/${file}:${line}`).toBe(
        shown,
      );
    }
    expect(ofFindings).toHaveLength(pages.join("").split(/class="number">\d|<pre class="statement/).length - 1);
    expectOpenModules(timeline, root);
    for (const [kind, graph] of Object.entries(graphs)) {
      for (const [from, to] of directEdgesOf(graph)) {
        const importer = modules.find(({ name }) => name === from);
        const byString = kind === "launch" ? (importer?.text.match(/(?<=__import__\(")[\w.]+/g) ?? []) : [];
        const names: string[] = [...imported[join(root, importer?.path ?? "")], ...byString];
        expect(
          names.some((name) => `${name}.`.startsWith(`${to}.`)),
          `${root}: ${from} -> ${to} in the ${kind}`,
        ).toBe(true);
        seen.edges++;
      }
    }
    seen.frames += ofFrames.length;
    seen.findings += ofFindings.length;
    seen.endings.add(timeline.steps.at(-1)?.kind);
  }
  expect(Math.min(seen.frames, seen.findings, seen.edges)).toBeGreaterThan(PROJECTS);
  expect(seen.endings).toEqual(new Set(["end", "crash", "stop"]));
});
