import { describe, expect, it } from "vitest";
import { GUARD } from "../check/support.js";
import { mainspring } from "../support/cli.js";
import { type Files, project } from "../support/project.js";
import { expectPlaces, lacksFrameworks, placesIn, python } from "./support.js";

const BLOG: Files = {
  "pyproject.toml": "",
  "blog/__init__.py": "",
  "blog/web.py": `def app(environ, start_response):
    raise SystemExit(1)
def make(name="blog"):
    return app
`,
};

describe("a deployment file", () => {
  const docker = (...lines: string[]) => ["FROM python", "COPY . /app", ...lines, ""].join("\n");
  const scenarios: Record<string, [files: Files, places: string[]]> = {
    "with a target that is there": [{ Procfile: "web: gunicorn -w 2 -b :$PORT --preload blog.web:app\n" }, []],
    "with each process": [
      { Procfile: "web: uvicorn blog.web:api --port $PORT\nworker: X=1 uv run celery -A blog.jobs worker\n" },
      ["Procfile:1", "Procfile:2"],
    ],
    "after another command, in another folder": [
      { Procfile: "web: ./migrate && cd blog && gunicorn web:app\nold: cd blog; gunicorn blog.web:app\n" },
      ["Procfile:2"],
    ],
    "with a folder on PYTHONPATH": [{ Procfile: "web: PYTHONPATH=blog gunicorn web:app\n" }, []],
    "with a variable as its target": [{ Procfile: "web: gunicorn $APP\nb: uvicorn $NAME.web:app\n" }, []],
    "with words that are no command": [
      { Procfile: "a: echo gunicorn gone:app\nb: pip install gunicorn gone\n# c: gunicorn gone:app\n" },
      [],
    ],
    "in the exec form, over several lines": [
      { Dockerfile: docker('CMD ["python", "-m", "uvicorn", \\', '  "blog.main:app"]') },
      ["Dockerfile:4"],
    ],
    "with arguments for its entry point": [
      { Dockerfile: docker('ENTRYPOINT ["gunicorn"]', 'CMD ["blog.web:api"]') },
      ["Dockerfile:4"],
    ],
    "in a shell of its own": [{ Dockerfile: docker('CMD ["sh", "-c", "exec gunicorn gone:app"]') }, ["Dockerfile:3"]],
    "through a script": [
      { Dockerfile: docker('ENTRYPOINT ["/app/boot.sh"]'), "boot.sh": "#!/bin/sh\n# Start.\nexec gunicorn blog:app\n" },
      ["boot.sh:3"],
    ],
    "with Flask's variable": [{ Dockerfile: docker("ENV FLASK_APP=blog/old.py", "CMD flask run") }, ["Dockerfile:3"]],
    "whose image renames the package": [
      { Dockerfile: "FROM python\nCOPY blog /code/shop\nCMD gunicorn shop.web:app\n" },
      [],
    ],
    "whose image starts inside the package": [{ Dockerfile: "FROM python\nCOPY blog .\nCMD gunicorn web:app\n" }, []],
    "whose image starts in a subfolder": [
      { "docker/web.Dockerfile": "FROM python\nCOPY api .\nCMD uvicorn main:api\n", "api/main.py": "app = 1\n" },
      ["docker/web.Dockerfile:3"],
    ],
    "with the target in gunicorn's configuration": [
      { Procfile: "web: gunicorn\n", "gunicorn.conf.py": 'workers = 2\nwsgi_app = "blog.web:api"\n' },
      ["gunicorn.conf.py:2"],
    ],
    "that is cut short": [{ Procfile: "web: gunicorn '\nb:\nc: sh -c\n", Dockerfile: 'CMD ["\nENV\n' }, []],
  };
  it.each(Object.entries(scenarios))("%s", async (_, [files, places]) => {
    expect(await placesIn(project({ ...BLOG, ...files }))).toEqual(places);
  });
});

describe.skipIf(lacksFrameworks)("each server's own rules", () => {
  const FLASK = `from flask import Flask
def create_app():
    from . import views
    return Flask(__name__)
`;
  it.each([
    ["blog.web:make('shop')", []],
    ["blog.web", ["Procfile:1"]],
  ])("gunicorn %s", (target, places) =>
    expectPlaces(
      { ...BLOG, Procfile: `web: gunicorn "${target}"\n` },
      ["-m", "gunicorn", "--check-config", target],
      places,
    ),
  );

  it.each([
    ['"blog.web:make", factory=True', []],
    ['"web:app", app_dir="blog"', []],
    ['"blog.web"', ["serve.py:3"]],
    ['f"{NAME}.main:app"', ["serve.py:3"]],
  ])("uvicorn.run(%s)", (args, places) => {
    const serve = `import uvicorn; NAME = "blog"\n${GUARD.replace("pass", `uvicorn.run(${args})`)}`;
    const loadOnly = "import runpy, uvicorn; uvicorn.Server.run = lambda self: (self.config.load(), exit(0))";
    return expectPlaces(
      { ...BLOG, "serve.py": serve },
      ["-c", `${loadOnly}; runpy.run_path('serve.py', None, '__main__')`],
      places,
    );
  });

  it.each([
    [{ "blog/views.py": "" }, []],
    [{}, ["blog/__init__.py:3"]],
  ])("Flask calls the factory that it finds", (files, places) =>
    expectPlaces(
      { ...BLOG, ...files, "blog/__init__.py": FLASK, ".flaskenv": "FLASK_APP=blog\n" },
      ["-m", "flask", "--app", "blog", "routes"],
      places,
    ),
  );

  it.each([
    [["-m", "uvicorn", "nosuch:app"], "No module named 'nosuch'"],
    [["gunicorn", "-w", "2", "blog.web:api"], "module 'blog.web' has no attribute 'api'"],
  ])("explain %s", (launch, message) => {
    const { stdout, status } = mainspring(["explain", "--json", "--python", python, ...launch], { cwd: project(BLOG) });
    expect([status, JSON.parse(stdout).outcome]).toMatchObject([1, { status: "fails", message }]);
  });
});
