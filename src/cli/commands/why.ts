import { declaredCommands } from "../../environment/packaging/commands.js";
import { readManifests } from "../../environment/packaging/manifests.js";
import { projectRoot } from "../../environment/project-root.js";
import { isDottedName } from "../../environment/pyproject.js";
import { DiskTree } from "../../files/disk-tree.js";
import { planRun } from "../../repair/repair.js";
import { colorsFor, printableJson } from "../../report/terminal.js";
import { renderRanking, renderWhy } from "../../report/why-text.js";
import { UsageError } from "../../support/errors.js";
import { INTERPRETER, type Link } from "../../why/graph.js";
import { planFor } from "../../why/plan.js";
import { type Ranking, rankImports } from "../../why/ranking.js";
import { type WhyReport, whyReport } from "../../why/report.js";
import { type Startup, startupFor } from "../../why/startup.js";
import { Weights } from "../../why/weights.js";
import type { Action } from "../command.js";
import type { WhyFlags } from "../definitions/why.js";
import { launchFrom, launchWords, workingFolder } from "../launch-from.js";
import { checkPictureFlags, printsPicture, writePage } from "../pictures.js";

export const action: Action<WhyFlags> = async ({ options: flags, words }) => {
  const [module] = words;
  checkCall(words, flags);
  const from = flags.from ? launchWords(flags.from) : [onlyCommand()];
  const typed = await launchFrom({ options: flags, words: from }, { trustsProject: flags.measure === true });
  const run = planRun(typed);
  if (run.launch.main.kind === "refused") throw new UsageError(run.launch.main.message);
  if (run.launch.main.kind === "repl" || run.launch.main.kind === "stream") {
    throw new UsageError("--from needs a program: a file, -m MODULE, -c CODE or a command");
  }
  const startup = startupFor(run.launch, module);
  const measured = flags.measure ? await (await import("../why/measure.js")).measureImports(run) : undefined;
  const weights = new Weights(startup, measured);
  const view = { cwd: typed.cwd, color: colorsFor(process.stdout), all: flags.all };

  if (module === undefined) {
    const ranking = rankImports(startup, weights);
    const removals = startup.sites.filter(({ statement }) => statement).map(({ links }) => links);
    await draw(ranking, startup, weights, removals, flags);
    print(ranking, renderRanking(ranking, view), flags);
    return 0;
  }
  const plan = planFor(startup, module);
  const report = whyReport(startup, module, plan, weights);
  await draw(report, startup, weights, [plan.deferrals.flatMap(({ links }) => links)], flags);
  const edits = (flags.diff || flags.fix) && report.loads;
  if (edits) await (await import("../why/defer.js")).deferImports(startup, module, plan, flags);
  if (flags.diff && !edits) process.stderr.write(renderWhy(report, { ...view, color: colorsFor(process.stderr) }));
  else print(report, edits ? "" : renderWhy(report, view), flags);
  return report.loads ? 0 : 1;
};

function checkCall([module, ...more]: readonly string[], flags: WhyFlags): void {
  if (more.length > 0 || (module !== undefined && !isDottedName(module))) {
    throw new UsageError("why takes one module's name, as in: mainspring why pandas --from app.py");
  }
  const edit = flags.diff ? "--diff" : flags.fix ? "--fix" : undefined;
  if (edit && module === undefined) throw new UsageError(`${edit} defers the imports of one module: name it`);
  const rival = flags.diff && (["fix", "json", "html"] as const).find((name) => flags[name] !== undefined);
  if (rival) throw new UsageError(`--diff and --${rival} cannot be used together`);
  checkPictureFlags(flags);
}

function onlyCommand(): string {
  const tree = new DiskTree();
  const cwd = workingFolder();
  const manifests = readManifests(tree, projectRoot(tree, cwd, cwd));
  const [only, ...others] = new Set(declaredCommands(tree, manifests).map(({ name }) => name));
  if (only !== undefined && others.length === 0) return only;
  throw new UsageError(`name the launch, as in: --from ${only ?? "app.py"}`);
}

function print(report: WhyReport | Ranking, text: string, flags: WhyFlags): void {
  if (!printsPicture(flags)) process.stdout.write(flags.json ? `${printableJson(report)}\n` : text);
}

/** `removals` are the groups of links, each of which could go as one. */
async function draw(
  report: WhyReport | Ranking,
  { graph, launch }: Startup,
  weights: Weights,
  removals: readonly (readonly Link[])[],
  { html }: WhyFlags,
): Promise<void> {
  if (html === undefined) return;
  const { whyPage } = await import("../../report/why-page.js");
  const own = [...graph.executions].flatMap(([name, { ownership }]) => (ownership === "project" ? name : []));
  const chart = {
    trees: weights.trees(graph.loadedBy([INTERPRETER])),
    own: new Set(own),
    deferrable: new Set(removals.flatMap((links) => graph.lostWithout(links))),
  };
  writePage(html, whyPage(report, chart, launch.cwd));
}
