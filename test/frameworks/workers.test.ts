import { describe, it } from "vitest";
import { GUARD } from "../check/support.js";
import type { Files } from "../support/project.js";
import { expectPlaces, lacksFrameworks } from "./support.js";

describe.skipIf(lacksFrameworks)("Celery", () => {
  const start = ["-c", "from jobs.celery import app; app.loader.import_default_modules()"];
  const jobs = (code: string): Files => ({
    "jobs/__init__.py": "",
    "jobs/mail.py": "",
    "jobs/config.py": 'imports = ("jobs.mail",)\nimports += ("jobs.old",)\n',
    "jobs/celery.py": `from celery import Celery\n${code}\n`,
  });
  it.each([
    ['app = Celery("jobs.name", include=["jobs.mail"])\napp.autodiscover_tasks(["jobs", "jobs.Config"])', []],
    [
      'app = Celery(include=["jobs.reports"])\napp.conf.imports = ["jobs.bills"]',
      ["jobs/celery.py:2", "jobs/celery.py:3"],
    ],
    ['app = Celery()\napp.config_from_object("jobs.config")', ["jobs/config.py:2"]],
  ])("%s", (code, places) => expectPlaces(jobs(code), start, places));
});

describe.skipIf(lacksFrameworks)("Alembic", () => {
  const files = (prepended: string): Files => ({
    "alembic.ini": `[alembic]\nscript_location = %(here)s/db\nprepend_sys_path = ${prepended}\npath_separator = os\n`,
    "db/env.py": "from alembic import context\nURL = context.config.get_main_option('url')\nimport store.rows\n",
    "db/versions/0001_first.py": "import store\nrevision = '1'\ndown_revision = None\n",
    "lib/store/__init__.py": "",
    "lib/store/rows.py": "",
  });
  const start = ["-P", "-m", "alembic", "current"];
  it("finds the project by prepend_sys_path", () => expectPlaces(files("lib"), start, []));
  it("reports an import of env.py", () =>
    expectPlaces({ ...files("lib"), "db/env.py": "from alembic import context\nimport store.gone\n" }, start, [
      "db/env.py:2",
    ]));
});

describe.skipIf(lacksFrameworks)("dictConfig", () => {
  const config = (formatter: string) => `{
    "version": 1,
    "formatters": {"short": {"()": "${formatter}"}},
    "handlers": {"file": {"class": "logging.handlers.MemoryHandler", "capacity": 1}},
    "loggers": {"kiosk.gone": {}},
}`;
  const kiosk = (formatter: string): Files => ({
    "kiosk/__init__.py": "",
    "kiosk/formats.py": "from logging import Formatter\nclass Lines:\n    One = Formatter\n",
    "kiosk/logs.py": `from logging.config import dictConfig\nfrom .settings import LOGGING\ndef set_up(level):\n    dictConfig(LOGGING)\n`,
    "kiosk/settings.py": `LOGGING = ${config(formatter)}\n`,
    "serve.py": `from kiosk.logs import set_up\n${GUARD.replace("pass", "set_up(1)")}`,
  });
  it.each([
    ["kiosk.formats.Lines.One", []],
    ["kiosk.formats.Two", ["kiosk/settings.py:3"]],
    ["kiosk.moved.One", ["kiosk/settings.py:3"]],
  ])("%s", (formatter, places) => expectPlaces(kiosk(formatter), ["serve.py"], places));
});
