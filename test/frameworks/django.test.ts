import { relative } from "node:path";
import { describe, expect, it } from "vitest";
import { checkIn } from "../check/support.js";
import { mainspring } from "../support/cli.js";
import { type Files, project } from "../support/project.js";
import { expectPlaces, lacksFrameworks, placesIn, python } from "./support.js";

const BASE = `SECRET_KEY = "test"
INSTALLED_APPS = [
    "letters",
    "parcels.apps.ParcelsConfig",
]
MIDDLEWARE = ["letters.middleware.Stamp"]
ROOT_URLCONF = "town.urls"
LOGGING = {"version": 1, "loggers": {"letters.audit": {"level": "INFO"}}}
`;
const TOWN: Files = {
  "manage.py": `import os, sys
if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "town.settings")
    from django.core.management import execute_from_command_line
    execute_from_command_line(sys.argv)
`,
  "town/__init__.py": "",
  "town/base.py": BASE,
  "town/settings.py": "from .base import *\n",
  "town/urls.py": 'from django.urls import include, path\nurlpatterns = [path("", include("letters.urls"))]\n',
  "letters/__init__.py": "",
  "letters/middleware.py": "class Stamp:\n    def __init__(self, get_response):\n        pass\n",
  "letters/urls.py": "urlpatterns = []\n",
  "parcels/__init__.py": "",
  "parcels/apps.py": 'from django.apps import AppConfig\nclass ParcelsConfig(AppConfig):\n    name = "parcels"\n',
};
const START = `import runpy, sys
sys.argv[1:] = ["check"]
runpy.run_path("manage.py", run_name="__main__")
from django.core import wsgi
wsgi.get_wsgi_application()
`;
const settings = (more: string) => ({ "town/settings.py": `from .base import *\n${more}\n` });

describe.skipIf(lacksFrameworks)("Django", () => {
  const scenarios: Record<string, [files: Files, places: string[]]> = {
    "a healthy project, with settings that only look wrong": [
      settings(`MIDDLEWARE.append("letters.middleware.Old")
MIDDLEWARE.remove("letters.middleware.Old")
import os
if os.getpid() < 0:
    INSTALLED_APPS += ["debug_toolbar"]`),
      [],
    ],
    "each bad string, in the layer that wrote it": [
      {
        "town/base.py": BASE.replace("Stamp", "Stomp"),
        ...settings(`INSTALLED_APPS += ["stamps"]
AUTHENTICATION_BACKENDS = ["letters.auth.Backend"]
LOGGING["formatters"] = {"short": {"()": "town.logs.Short"}}`),
      },
      ["town/base.py:6", "town/settings.py:2", "town/settings.py:3", "town/settings.py:4"],
    ],
    "a configuration's name, and the imports of its ready()": [
      {
        "parcels/apps.py":
          'from django.apps import AppConfig\nclass ParcelsConfig(AppConfig):\n    name = "parcel.app"\n',
        "letters/apps.py": `from django.apps import AppConfig
class Letters(AppConfig):
    name = "letters"
    def ready(self):
        import letters.signals
`,
      },
      ["letters/apps.py:5", "parcels/apps.py:3"],
    ],
    "an include in an included module, by a computed name": [
      {
        "letters/urls.py": `from django.urls import include, path
urlpatterns = []
for app in ["parcels"]:
    urlpatterns.append(path("", include(f"{app}.urls")))
`,
      },
      ["letters/urls.py:4"],
    ],
    "a URL module without patterns": [{ "letters/urls.py": "patterns = []\n" }, ["town/urls.py:2"]],
    "apps on a path that the settings add": [
      {
        ...settings(`import os, sys
sys.path.insert(0, os.path.join(os.path.dirname(os.path.dirname(__file__)), "apps"))
INSTALLED_APPS += ["stamps.config"]`),
        "apps/stamps/__init__.py": 'from django.apps import AppConfig\nclass config(AppConfig):\n    name = "stamps"\n',
      },
      [],
    ],
    "apps on a path that manage.py adds": [
      {
        "manage.py": `import pathlib, sys\nsys.path.append(str(pathlib.Path(__file__).parent / "apps"))\n${TOWN["manage.py"]}`,
        ...settings('INSTALLED_APPS += ["stamps"]'),
        "apps/stamps/__init__.py": "",
      },
      [],
    ],
    "settings in pieces": [
      {
        "town/settings.py": 'from split_settings.tools import include\ninclude("base.py", "more.py")\n',
        "town/more.py": 'INSTALLED_APPS += ["letters.gone"]\n',
      },
      ["town/more.py:1"],
    ],
    "a cycle that the set-up enters by the way that works": [
      {
        "letters/models.py": "import letters.sorting\nSIZE = letters.sorting.BINS\n",
        "letters/sorting.py": "import letters.models\nBINS = 1\n",
      },
      [],
    ],
  };
  it.each(Object.entries(scenarios))("%s", (_, [files, places]) =>
    expectPlaces({ ...TOWN, ...files }, ["-c", START], places),
  );

  const broken = { ...TOWN, "pyproject.toml": "", "town/base.py": BASE.replace("Stamp", "Stomp") };

  it("finds a bad string when only the file that holds it is checked", async () => {
    expect(await placesIn(project(broken), { paths: ["town/base.py"] })).toEqual(["town/base.py:6"]);
  });

  it("says that a comma is missing between two strings", async () => {
    const root = project({ ...broken, "town/base.py": BASE.replace('"letters",', '"letters"') });
    const [finding] = (await checkIn(root, { python })).findings;
    expect(finding).toMatchObject({ line: 3, remedy: "add the comma" });
  });

  it.each([
    ["a .env file", { ".env": "DJANGO_SETTINGS_MODULE=town.settings\n" }, "django town.settings"],
    ["nothing", {}, "django town.base"],
  ])("finds the settings where the code leaves the variable to %s", async (_, files, name) => {
    const root = project({
      ...broken,
      ...files,
      "manage.py": String(TOWN["manage.py"]).replace(/ +os\.environ.*\n/, ""),
    });
    const { findings } = await checkIn(root, { python });
    expect(findings).toMatchObject([{ line: 6, entryPoints: [name] }]);
  });

  it("is followed by why, from the setting that names a module", () => {
    const cwd = project({ ...TOWN, "letters/urls.py": "import colorsys\nurlpatterns = []\n" });
    const words = ["why", "colorsys", "--json", "--python", python, "--from", "manage.py", "check"];
    const { command, chains } = JSON.parse(mainspring(words, { cwd }).stdout);
    expect(command).toMatch(/ manage\.py check$/);
    const places = chains.map(({ steps }) => steps.map(({ file, line }) => `${relative(cwd, file)}:${line}`));
    expect(places).toEqual([
      ["town/base.py:7", "town/urls.py:2", expect.stringContaining("django"), "letters/urls.py:1"],
    ]);
  });

  it("looks past settings that want a variable", async () => {
    const root = project({ ...broken, ...settings('import os\nSECRET_KEY = os.environ["TOWN_KEY"]') });
    expect(await placesIn(root)).toContain("town/base.py:6");
  });

  it("wants a migration's and a command's class by its name", async () => {
    const handler = "class Send:\n    def handle(self):\n        pass\n";
    const root = project({
      ...TOWN,
      "letters/migrations/__init__.py": "",
      "letters/migrations/0001_first.py": "class Migrate:\n    pass\n",
      "letters/management/commands/base.py": handler,
      "letters/management/commands/send.py": `from . import base\n${handler}`,
    });
    const places = ["letters/management/commands/send.py:2", "letters/migrations/0001_first.py:1"];
    expect(await placesIn(root)).toEqual(places);
  });

  it.each([
    ["runserver", { status: "fails", line: 6 }],
    ["check", { status: "ok" }],
  ])("is followed by explain as far as `manage.py %s` goes", (command, outcome) => {
    const words = ["explain", "--json", "--python", python, "manage.py", command];
    expect(JSON.parse(mainspring(words, { cwd: project(broken) }).stdout).outcome).toMatchObject(outcome);
  });
});
