import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { commands } from "../../src/cli/definitions/index.js";
import { execute, mainspring } from "../support/cli.js";
import { project, writeFiles } from "../support/project.js";

const root = project({}, afterAll);

/** zsh completes only on a terminal, so an inner shell is typed into, and reports what it is offered. */
const ZSH_DRIVER = `zmodload zsh/zpty
zpty inner zsh -f -i
zpty -w inner 'bindkey -e; autoload -U compinit; compinit -u -D; source ./zsh'
zpty -w inner 'compadd() { [[ \${@[1,(i)(-|--)]} == *-[OAD]\\ * ]] && { builtin compadd "$@"; return }; local -a got; builtin compadd -A got "$@"; print -l -- $got >> $OFFERS }'
zpty -w -n inner "$1"$'\\t\\C-a\\C-kexit\\n'
while zpty -r inner line; do :; done
cat $OFFERS`;

const DRIVERS: Record<string, (line: string) => string[]> = {
  bash: (line) => [
    "-c",
    `source ./bash; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _mainspring; printf '%s\\n' "\${COMPREPLY[@]}"`,
    "bash",
    ...line.split(" "),
  ],
  zsh: (line) => ["-fc", ZSH_DRIVER, "zsh", line],
  fish: (line) => ["--no-config", "-c", "source ./fish; complete -C $argv[1]", line],
};

function isInstalled(shell: string): boolean {
  return execute("sh", ["-c", `command -v ${shell}`]).status === 0;
}

describe.each(Object.entries(DRIVERS).filter(([shell]) => isInstalled(shell)))("in %s", (shell, driver) => {
  writeFiles(root, { [shell]: mainspring(["completions", shell]).stdout });

  function offers(line: string): string[] {
    const env = { OFFERS: join(project({ offers: "" }), "offers"), HOME: project() };
    const { stdout, stderr } = execute(shell, driver(line), { cwd: root, env });
    expect(stderr).toBe("");
    return [...new Set(stdout.split("\n").map((offer) => offer.replace(/\t.*|=$/, "")))].filter(Boolean).sort();
  }

  test("every command", () => {
    expect(offers("mainspring ")).toEqual(commands.map(({ name }) => name).sort());
  });

  test("a command's options and operands", () => {
    expect(offers("mainspring which --")).toEqual(["--from", "--help", "--json", "--python"]);
    expect(offers("mainspring completions z")).toEqual(["zsh"]);
  });

  test("an option's choices", () => {
    expect(offers("mainspring check --format sa")).toEqual(["sarif"]);
  });

  test("none of our options after the target", () => {
    expect(offers("mainspring run --python python3 --exa")).toEqual(["--exact"]);
    expect(offers("mainspring run app.py --exa")).toEqual([]);
  });
});

test("another shell is a wrong call", () => {
  expect(mainspring(["completions", "csh"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("bash, zsh, fish"),
  });
});
