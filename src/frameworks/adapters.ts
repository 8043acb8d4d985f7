// Every adapter, behind the questions that are asked of them all.
import type { FileTree } from "../files/tree.js";
import { groupBy } from "../support/collections.js";
import type { Adapter, Application } from "./adapter.js";
import { alembic } from "./alembic.js";
import { celery } from "./celery.js";
import type { Invocation } from "./deployment/commands.js";
import { invocationsIn } from "./deployment/files.js";
import { django } from "./django/index.js";
import { logging } from "./logging.js";
import { pytest } from "./pytest/index.js";
import { flask } from "./servers/flask.js";
import { gunicorn } from "./servers/gunicorn.js";
import { uvicorn } from "./servers/uvicorn.js";
import type { Survey } from "./support/survey.js";

const ADAPTERS: readonly Adapter[] = [django, uvicorn, gunicorn, flask, celery, alembic, logging, pytest];
const COMMANDS = new Map(ADAPTERS.flatMap(({ commands = {} }) => Object.entries(commands)));

export const STARTING_FILES = ADAPTERS.flatMap(({ startingFiles = [] }) => startingFiles);

export function applicationsIn(survey: Survey): Application[] {
  const declared = ADAPTERS.flatMap((adapter) => adapter.applicationsIn?.(survey) ?? []);
  const started = invocationsIn(survey, isFrameworkCommand).flatMap((each) => applicationStartedBy(each, survey) ?? []);
  // Several commands may start what one string names.
  const keyOf = ({ name, steps: [first] }: Application) =>
    [name, first?.because.at.source.path, first?.because.at.start].join();
  const applications = [...declared, ...started].filter(({ steps }) => steps.length > 0);
  return [...groupBy(applications, keyOf).values()].map(([first]) => first);
}

export function isFrameworkCommand(program: string): boolean {
  return COMMANDS.has(program);
}

export function applicationStartedBy(invocation: Invocation, survey: Survey): Application | undefined {
  return COMMANDS.get(invocation.program)?.(invocation, survey);
}

/** What the frameworks' settings files in a folder add to `sys.path`. */
export function frameworkRootsIn(tree: FileTree, folder: string): string[] {
  return ADAPTERS.flatMap((adapter) => adapter.rootsIn?.(tree, folder) ?? []);
}
