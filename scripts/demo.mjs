// Shows plain Python failing on the examples, `explain` saying why, and `run` running them.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const cli = fileURLToPath(new URL("../dist/mainspring.cjs", import.meta.url));
const bold = (text) => (process.stdout.isTTY && !process.env.NO_COLOR ? `\x1b[1m${text}\x1b[0m` : text);
const python = ["python", "python3"].find(
  (name) => spawnSync(name, ["-c", "import sys; sys.exit(sys.version_info < (3, 9))"]).status === 0,
);

/** Where there is no Python, `run --exact` does on the embedded one just what plain python would. */
function commandFor([program, ...words]) {
  if (program !== "python") return [program, ...words];
  return python ? [python, ...words] : ["mainspring", "run", "--exact", ...words];
}

function show(example, line, wantedCode) {
  const [program, ...words] = commandFor(line.split(" "));
  console.log(`\n${bold(`$ ${[program, ...words].join(" ")}`)}`);
  const [file, args] = program === "mainspring" ? [process.execPath, [cli, ...words]] : [program, words];
  const cwd = fileURLToPath(new URL(`../examples/${example}`, import.meta.url));
  const env = { ...process.env, PYTHONDONTWRITEBYTECODE: "1" };
  const { status } = spawnSync(file, args, { cwd, env, stdio: ["ignore", "inherit", "inherit"] });
  if (status === wantedCode) return;
  console.error(`demo: that should have ended with exit code ${wantedCode}, not ${status}`);
  process.exit(1);
}

console.log(bold("# examples/shop: a file inside a package, started by its path"));
show("shop", "python shop/report.py", 1);
show("shop", "mainspring explain shop/report.py", 1);
show("shop", "mainspring run shop/report.py", 0);

console.log(`\n${bold("# examples/switchboard: a script that executes twice, and so loses its plugins")}`);
show("switchboard", "python switchboard.py", 0);
show("switchboard", "mainspring run switchboard.py", 0);

console.log(`\n${bold("# examples/library: a cycle that crashes from one side only")}`);
show("library", "python overdue.py", 0);
show("library", "mainspring explain catalogue.py", 1);
