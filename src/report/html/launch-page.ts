import { shellCommand } from "../../launch/shell.js";
import type { Finding } from "../../rules/finding.js";
import { summarize } from "../../simulate/outcome.js";
import type { Simulation } from "../../simulate/result.js";
import type { LaunchPicture } from "../launch-picture.js";
import { counted } from "../table.js";
import { displayPath } from "../terminal.js";
import { findingCard, prose } from "./finding.js";
import { breakable, html, json } from "./markup.js";
import { page } from "./page.js";
import { timelineOf } from "./timeline.js";

const LAST_STEP = { ok: "End", unknown: "Doubt", fails: "Crash" };

export function launchPage(picture: LaunchPicture, findings: readonly Finding[]): string {
  const { simulation, isShown, isApplication } = picture;
  const { launch, outcome, executions } = simulation;
  const command = shellCommand(launch);
  const context = { sources: launch.environment.sources, cwd: launch.cwd };
  const timeline = timelineOf(picture);
  const hidden = executions.filter((execution) => execution.file !== undefined && !isShown(execution)).length;
  const remedy = findings.find(({ severity }) => severity === "error");
  return page(
    `mainspring explain: ${command}`,
    html`<header>
      <h1><code>${breakable(command)}</code></h1>
      <p class="verdict ${outcome.status}">${breakable(verdictOf(simulation))}</p>
      <p class="hint">This is a prediction: nothing was executed. Follow it from the start, one import at a time.
      ${isApplication && "The steps are those in which its framework starts the application."}</p>
      </header>
      <main>
      <div id="controls" class="toolbar" role="group" aria-label="Steps">
      <button type="button" id="first">Start</button>
      <button type="button" id="back">← Back</button>
      <button type="button" id="next">Next →</button>
      <button type="button" id="last">${LAST_STEP[outcome.status]}</button>
      <input type="range" id="slider" min="0" max="${timeline.steps.length - 1}" aria-label="Step" autocomplete="off">
      <span id="position"></span><span class="hint keys">or press ← → Home End</span>
      </div>
      <p id="story" aria-live="polite"></p>
      ${remedy?.remedy && html`<p id="remedy" hidden><b>Remedy:</b> ${prose(remedy.remedy)} ${remedy.command && html`<code>${remedy.command}</code>`}</p>`}
      <div class="stage">
      <section id="order">
      <h2>Order of execution</h2>
      <p class="hint">Each file stands below the one that imports it.
      ${hidden > 0 && `${counted(hidden, "library file")} not shown.`}</p>
      <div class="toolbar" role="search">
      <input type="search" id="search" aria-label="Find a file" placeholder="Find a module or file (press /)" autocomplete="off">
      <span id="matches" class="hint" role="status"></span>
      </div>
      <ol id="tree"></ol>
      </section>
      <section>
      <h2>Half built at this step: <span id="count"></span></h2>
      <p class="hint">A module has only the names that its lines have made so far.</p>
      <div id="stack" tabindex="-1"></div>
      </section>
      </div>
      ${findings.length > 0 && html`<section><h2>Findings</h2>${findings.map((finding) => findingCard(finding, context))}</section>`}
      </main>
      <script type="application/json" id="timeline">${json(timeline)}</script>`,
  );
}

function verdictOf({ outcome, launch }: Simulation): string {
  const summary = summarize(outcome);
  if (summary.status === "ok") return "Its imports will succeed.";
  const place = summary.file === null ? "" : ` at ${displayPath(summary.file, launch.cwd)}:${summary.line}`;
  if (summary.status === "unknown")
    return `The outcome cannot be known without running it${place && `: it turns on the code${place}`}.`;
  return summary.exception === null
    ? "Python will refuse to start it."
    : `It will fail with ${summary.exception}${place}.`;
}
