// Calls that reach outside the process, or end it.

import { itemsOf } from "../language/containers.js";
import type { Effect } from "../result.js";
import { positional } from "../state/arguments.js";
import { builtinError } from "../state/exception-objects.js";
import type { Machine } from "../state/machine.js";
import { nativeModule, sysValue } from "../state/native-modules.js";
import type { Model } from "../state/services.js";
import { Terminated } from "../state/unwinding.js";
import { ClassValue, Instance, isString, Native, PLAIN, type Value } from "../state/values.js";
import { doubtSearch, noteUnknownCode, noteUnseenImport } from "../trust/doubt.js";
import { skipUnknownCall } from "../trust/unfollowed-calls.js";
import { alike, type Models, under } from "./model.js";

/** Notes the effect, and leaves the result to `then`. */
function effects(effect: Effect, names: readonly string[], then: Model = () => undefined): Models {
  const noting =
    (name: string): Model =>
    (machine, args, keywords) => {
      machine.log.noteEffect(effect, name.replace(/^builtins\.|^_|\(\)/g, ""));
      return then(machine, args, keywords);
    };
  return Object.fromEntries(names.map((name) => [name, noting(name)]));
}

function exit(machine: Machine): never {
  throw builtinError(machine, "SystemExit", "");
}

function mayExit(machine: Machine, reason: string): Value {
  machine.exceptions.pending.push(builtinError(machine, "SystemExit", "").doubted(reason, machine.place));
  return PLAIN;
}

/** A mark on a parser that may refuse an empty command line. */
const DEMANDING = "<has required arguments>";

const addArgument: Model = (machine, [parser, name], keywords) => {
  const isOptional =
    isString(name) && (name.startsWith("-") ? !keywords.get("required") : /^[?*]$/.test(String(keywords.get("nargs"))));
  if (parser instanceof Instance && !isOptional) machine.write(parser.table, DEMANDING, true);
  return PLAIN;
};

const parseArguments: Model = (machine, [parser, given, target], keywords) => {
  const namespace = target ?? keywords.get("namespace");
  if (namespace instanceof Instance || namespace instanceof ClassValue) namespace.table.isOpen = true;
  const argv = itemsOf(machine, given ?? sysValue(machine, "argv"));
  const words = given ? argv.items : argv.items.slice(1);
  if (argv.isExact && (words[0] === "-h" || words[0] === "--help")) exit(machine);
  const isContent = argv.isExact && words.length === 0 && parser instanceof Instance && !parser.table.get(DEMANDING);
  return isContent ? PLAIN : mayExit(machine, "the program may end earlier, if it does not accept its arguments");
};

/** Another program, or a copy or a move of files, can install or generate modules. */
const mayMakeModules: Model = (machine) => {
  if (!machine.isInProject) return PLAIN;
  machine.process.hasWrittenFiles = true;
  if (machine.activation?.module === machine.imports.main || machine.exceptions.handling.length > 0)
    doubtSearch(machine, "the program may have made or installed the module by then");
  return PLAIN;
};

const getopt: Model = (machine, [given = PLAIN]) => {
  const { items, isExact } = itemsOf(machine, given);
  return isExact && items.length === 0 ? machine.tuple([machine.list([]), machine.list([])]) : undefined;
};

/** For a function that imports and calls whatever its input names. */
const importsFromData: Model = (machine, args) => {
  noteUnseenImport(machine);
  return skipUnknownCall(machine, PLAIN, positional(...args));
};

const native = (name: string) => () => new Native(name);

/** Only a parser that reads `sys.argv` takes the importer's command line. */
function parsers(names: readonly string[]): Models {
  const noting = effects("parses-arguments", names, parseArguments);
  return Object.fromEntries(
    names.map((name): [string, Model] => [
      name,
      (machine, args, keywords) => (args[1] ? parseArguments : (noting[name] as Model))(machine, args, keywords),
    ]),
  );
}

export const effectModels: Models = {
  ...effects("exits", ["sys.exit", "builtins.exit", "builtins.quit"], exit),
  ...effects(
    "exits",
    ["os._exit", "os.abort", ...["l", "le", "lp", "lpe", "v", "ve", "vp", "vpe"].map((form) => `os.exec${form}`)],
    () => {
      throw new Terminated();
    },
  ),
  ...under(["argparse.ArgumentParser", "optparse.OptionParser"], { exit, error: exit }),
  ...alike(
    ["add_argument", "add_argument_group", "add_mutually_exclusive_group"].map(
      (name) => `argparse._ActionsContainer.${name}`,
    ),
    addArgument,
  ),
  "argparse.ArgumentParser.add_subparsers": addArgument,
  ...parsers(
    ["parse_args", "parse_known_args", "parse_intermixed_args"].map((name) => `argparse.ArgumentParser.${name}`),
  ),
  ...parsers(["optparse.OptionParser.parse_args"]),
  ...under(["getopt"], { getopt, gnu_getopt: getopt }),
  ...effects("parses-arguments", ["unittest.main.TestProgram"], (machine, _, keywords) => {
    noteUnknownCode(machine);
    return keywords.get("exit") === undefined ? exit(machine) : PLAIN;
  }),
  ...effects(
    "starts-process",
    ["run", "call", "check_call", "check_output", "Popen", "getoutput"].map((name) => `subprocess.${name}`),
    mayMakeModules,
  ),
  ...effects("starts-process", ["os.system", "os.popen", "os.fork"], mayMakeModules),
  ...effects(
    "starts-process",
    ["multiprocessing.Pool", "multiprocessing.Manager", "multiprocessing.Process().start", "multiprocessing.pool.Pool"],
    () => PLAIN,
  ),
  ...effects("starts-process", ["concurrent.futures.process.ProcessPoolExecutor"], () => PLAIN),
  ...effects("main-only", ["multiprocessing.set_start_method"], () => null),
  "multiprocessing.get_context": native("multiprocessing"),
  "multiprocessing.Process": native("multiprocessing.Process()"),
  ...effects("pickles", ["_pickle.dump", "_pickle.dumps", "_pickle.Pickler", "shelve.open"], () => PLAIN),
  ...under(["pickle", "_pickle"], alike(["load", "loads"], importsFromData)),
  ...under(["logging.config"], alike(["dictConfig", "fileConfig"], importsFromData)),
  ...effects("prints", ["builtins.print"], () => null),
  ...effects("reads-input", ["builtins.input"], () => PLAIN),
  ...alike(
    ["shutil.copy", "shutil.copy2", "shutil.copyfile", "shutil.copytree", "shutil.move", "shutil.unpack_archive"],
    mayMakeModules,
  ),
  ...under(["os"], alike(["rename", "replace", "symlink", "link"], mayMakeModules)),
  ...under(["zipfile.ZipFile", "tarfile.TarFile"], alike(["extract", "extractall"], mayMakeModules)),
  "py_compile.compile": mayMakeModules,
  "gettext.translation": native("gettext"),
  "gettext.NullTranslations": native("gettext"),
  "gettext.install": (machine, _, keywords) => {
    const { table } = nativeModule(machine, "builtins");
    const names = keywords.get("names");
    for (const name of ["_", ...(names ? itemsOf(machine, names).items : [])]) machine.write(table, name, PLAIN);
    return null;
  },
};
