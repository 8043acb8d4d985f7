// The files that a check leaves out, against git itself.
import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { DiskTree } from "../../src/files/disk-tree.js";
import { Projects } from "../../src/project/projects.js";
import { Walker } from "../../src/project/walk.js";
import { execute, mainspring } from "../support/cli.js";
import { type Files, project, writeFiles } from "../support/project.js";
import { newestPython } from "../support/pythons.js";

const TREES = Number(process.env.MAINSPRING_TEST_PROJECTS ?? 20);
const FOLDERS = ["lib", "Lib", "gen", "a b", "x[1]", "größe"];
const FILES = ["one.py", "two.py", "gen.py", "#3.py", "!4.py"];
const GLOBS = ["*", "*.py", "**", "g*", "?ne.py", "[gt]*.py", "[!o]*.py", "l?b", "\\#3.py", "\\!4.py", "x\\[1]"];

function user() {
  const home = project({ ".gitconfig": "[user]\n\tname = n\n\temail = n@example.invalid\n[include]\n\tpath = more\n" });
  const env = { HOME: home, XDG_CONFIG_HOME: "", GIT_CONFIG_NOSYSTEM: "1", GIT_CONFIG_GLOBAL: undefined };
  const git = (cwd: string, ...words: string[]) => {
    const { status, stdout, stderr } = execute("git", words, { cwd, env });
    expect(status, stderr).toBe(0);
    return stdout;
  };
  const expectFilesOfGit = (root: string, about = "") => {
    const tree = new DiskTree();
    const { files } = new Walker(tree, new Projects(tree, [root], [root]), env).listingOf(root);
    const listed = git(root, "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
    const theirs = listed.filter((name) => name.endsWith(".py"));
    expect(files.map((file) => relative(root, file)).sort(), about).toEqual(theirs.sort());
  };
  return { home, env, git, expectFilesOfGit };
}

function generate(seed: number) {
  let state = seed * 7919 + 1;
  const below = (limit: number) => {
    state = (state * 48271) % 0x7fffffff;
    return state % limit;
  };
  const pick = (items: readonly string[]) => items[below(items.length)] ?? "";
  const some = (most: number, make: () => string) => Array.from({ length: below(most + 1) }, make);
  const part = () => pick([pick(FOLDERS), pick(FOLDERS), pick(FILES), pick(GLOBS)]);
  const pattern = () =>
    pick(["", "", "!"]) + pick(["", "", "/", "**/"]) + [part(), ...some(1, part)].join("/") + pick(["", "", "/", " "]);
  const patterns = () => some(5, pattern).join(pick(["\n", "\r\n"]));
  const sources = Array.from({ length: 30 }, () => [...some(3, () => pick(FOLDERS)), pick(FILES)].join("/"));
  const lists = sources.slice(0, 8).map((source) => [join(source, "../.gitignore"), patterns()]);
  const files: Files = Object.fromEntries([...sources.map((source) => [source, ""]), ...lists]);
  return { files: { ...files, ".git/info/exclude": patterns() }, global: patterns(), tracked: sources.slice(-4) };
}

test.each(Array.from({ length: TREES }, (_, index) => index + 1))("generated tree %i", (seed) => {
  const { home, git, expectFilesOfGit } = user();
  const { files, global, tracked } = generate(seed);
  const root = project();
  git(root, "init", "-q", "--template=");
  writeFiles(root, files);
  writeFiles(home, { ".config/git/ignore": global });
  git(
    root,
    "-c",
    `index.version=${2 + (seed % 3)}`,
    "--literal-pathspecs",
    "add",
    "-f",
    ...(seed % 2 ? ["-N"] : []),
    ...tracked,
  );
  const lists = Object.entries(files).filter(([, text]) => text);
  expectFilesOfGit(root, JSON.stringify([global, lists]));
});

test("a deeper !lib/, core.excludesFile, and a linked work tree", () => {
  const { home, git, expectFilesOfGit } = user();
  writeFiles(home, { more: '[Core]\n\texcludesFile = "~/my ignores" ; mine\n', "my ignores": "mine.py\n" });
  const root = project({
    ".gitignore": "lib/\n",
    "app/.gitignore": "!lib/\n",
    "app/lib/kept.py": "",
    "lib/forced.py": "",
  });
  git(root, "init", "-q", "--object-format=sha256");
  git(root, "add", "-f", ".");
  git(root, "commit", "-qm", "first");
  const linked = join(project(), "linked");
  git(root, "worktree", "add", "-q", linked);
  writeFiles(root, { ".git/info/exclude": "local.py\n" });
  for (const top of [root, linked]) {
    writeFiles(top, { "mine.py": "", "local.py": "", "new.py": "", "lib/new.py": "", "app/lib/new.py": "" });
    expectFilesOfGit(top);
  }
});

test.each<[string, Files]>([
  ["a marked project", { "app/pyproject.toml": "" }],
  ["a plain folder", {}],
])("a repository further up that ignores * has no say in %s", (_, files) => {
  const { home, env, git } = user();
  writeFiles(home, { ".gitignore": "*\n", "app/shop/__init__.py": "import shop.gone\n", ...files });
  git(home, "init", "-q");
  const check = () => mainspring(["check", "--python", newestPython.path], { cwd: join(home, "app"), env });
  expect(check()).toMatchObject({ status: 1, stdout: expect.stringContaining("error[module-not-found]") });
  writeFiles(home, { "app/.gitignore": "gone.py\n" });
  expect(check()).toMatchObject({ status: 0, stdout: expect.stringContaining("warning[module-not-found]") });
});
