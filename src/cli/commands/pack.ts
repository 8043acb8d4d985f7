import { resolve } from "node:path";
import { resolveLinks } from "../../files/disk.js";
import { parseCommand } from "../../launch/command-line.js";
import { type PackSettings, pack } from "../../pack/pack.js";
import { renderPacked, renderRefusal } from "../../report/pack-text.js";
import { colorsFor, printableJson } from "../../report/terminal.js";
import { type KeyOptions, readKey } from "../../runtime/sealed/key.js";
import { UsageError } from "../../support/errors.js";
import { type Action, type Invocation, optionsOf } from "../command.js";
import { packCommands } from "../definitions/pack.js";
import { launchFrom } from "../launch-from.js";

interface PackOptions extends KeyOptions, Partial<Omit<PackSettings, "key">> {
  readonly seal?: boolean;
  readonly json?: boolean;
}

export const action: Action<PackOptions> = async (invocation) => {
  const settings = settingsOf(invocation);
  const launch = await launchFrom(invocation);
  const result = pack(launch, settings);
  const { cwd } = launch;
  if (invocation.options.json) process.stdout.write(`${printableJson(result)}\n`);
  else if (result.archive) process.stdout.write(renderPacked(result, { cwd, color: colorsFor(process.stdout) }));
  else process.stderr.write(renderRefusal(result, { cwd, color: colorsFor(process.stderr) }));
  return result.archive ? 0 : 1;
};

function settingsOf({ options, words }: Invocation<PackOptions>): PackSettings {
  const {
    output,
    include = [],
    exclude = [],
    external = [],
    compile = false,
    force = false,
    shebang,
    seal,
    keyFile,
    keyEnv,
  } = options;
  if (words.length === 0)
    throw new UsageError("name the program to pack, as in: mainspring pack --output app.pyz app.py");
  // Taken for the program's, a `--seal` after the target would leave the archive open.
  const own = packCommands.flatMap(optionsOf).map(({ flags }) => flags.split(" ")[0]);
  const misplaced = parseCommand(words).args.find((word) => own.includes(word.split("=")[0]));
  if (misplaced) throw new UsageError(`'${misplaced}' follows the target: pack's options go before it`);
  if (!output) throw new UsageError("name the archive to write, with --output FILE");
  if (output.endsWith(".py")) throw new UsageError(`--output ${output} names a source file; an archive ends in .pyz`);
  if (!seal && (keyFile ?? keyEnv) !== undefined) throw new UsageError("a key is for a sealed archive: add --seal");
  if (keyFile && resolveLinks(resolve(keyFile)) === resolveLinks(resolve(output))) {
    throw new UsageError("--output would overwrite the key file");
  }
  const key = seal ? readKey(options, process.env) : undefined;
  return { output: resolve(output), include, exclude, external, compile, force, shebang, key };
}
