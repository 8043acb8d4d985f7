// Random programs that work under python: classes in main, introspection, pickling, and imports that never execute.
import { createHash } from "node:crypto";
import type { Files } from "../support/project.js";

const IMPORTS = [
  "import multiprocessing",
  "import shelve",
  "from concurrent.futures import ProcessPoolExecutor",
  "from pickle import dumps",
  "import json",
];

/** Each defines `Thing`, and says how to make one. */
const CLASSES = [
  ["class Thing: pass", "Thing()"],
  ["@dataclasses.dataclass\nclass Thing:\n    size: int = 1", "Thing(2)"],
  ["class Thing(enum.Enum):\n    ONE = 1", "Thing.ONE"],
  ["class Thing(Exception): pass", "Thing('no')"],
  ["class Base: pass\nclass Thing(Base):\n    class Inner: pass", "Thing()"],
] as const;

const REGISTRY = `class Plugin:
    known = {}
    def __init_subclass__(cls): Plugin.known[cls.__module__, cls.__name__] = cls
class Crop(Plugin): pass`;
const UNPICKLER = `class Safe(pickle.Unpickler):
    def find_class(self, module, name):
        print(module == __name__)
        return super().find_class(module, name)`;

/** Logic that depends on a class's module, each with the definitions that it needs. */
const LOGIC = [
  ["", "print([n for n, c in list(globals().items()) if isinstance(c, type) and c.__module__ == __name__])"],
  ["", "print(logging.getLogger(Thing.__module__) is logging.getLogger(__name__))"],
  ["", "print(getattr(Thing, '__module__').upper())"],
  ["", "print(inspect.getsource(Thing))"],
  ["", "print(inspect.getmodule(Thing).__name__)"],
  ["", "print('__main__' in repr(Thing))"],
  ["def key(cls): return f'{cls.__module__}.{cls.__name__}'", "print(key(Thing))"],
  ["import describe", "print(describe.home(Thing))"],
  [REGISTRY, "print(Plugin.known[Crop.__module__, 'Crop'].__name__)"],
  [UNPICKLER, "Safe(io.BytesIO(pickle.dumps(THING))).load()"],
] as const;

/** These show the name and do nothing with it, so they may change for a class that really is pickled. */
const DISPLAYS = ["print(Thing)", "print(Thing.__module__)", "print(type(THING), repr(Thing))"];
const PICKLES_THING = ["print(type(pickle.loads(pickle.dumps(THING))) is Thing)", "kept = [THING]; pickle.dumps(kept)"];
const PICKLES_OTHER = ["print(pickle.loads(pickle.dumps({'a': 1})))", "pickle.dumps(type(THING).__name__)"];

const UNCALLED = [
  "import lib",
  "from lib import VALUE",
  "from . import sibling",
  "from .sibling import VALUE",
  "import pkg.sibling",
  "import nowhere",
  "pickle.dumps(THING)",
];
/** How a function that never runs can look as if it might. */
const MENTIONS = [
  "",
  "COMMANDS = {'idle': idle}",
  "if os.environ.get('NEVER_SET'): idle()",
  "if os.getpid() < 0: idle()",
  "threading.Timer(9, idle)",
];
const LOOKS = [
  "print(__name__, __package__, __spec__, os.environ.get('PYTHONPATH'))",
  "print(sys.path, sys.argv)",
  "try:\n    from local_settings import DB\nexcept ImportError:\n    DB = 'scratch'\nprint(DB)",
  "print(importlib.import_module(sys.argv[1]).VALUE)",
  "print(importlib.util.find_spec('lib'), 'pkg' in sys.modules)",
];

export function randomProgram(seed: number): { files: Files; words: string[] } {
  const bytes = createHash("shake256", { outputLength: 256 }).update(String(seed)).digest();
  let used = 0;
  const below = (limit: number) => (bytes[used++] as number) % limit;
  const pick = <Item>(items: readonly Item[]) => items[below(items.length)] as Item;
  const some = <Item>(items: readonly Item[], oneIn: number) => items.filter(() => below(oneIn) === 0);

  const [definition, thing] = pick(CLASSES);
  const logic = some(LOGIC, 8);
  const pickling = below(2) === 0 ? some(PICKLES_THING, 1) : [...some(PICKLES_OTHER, 2), ...some(DISPLAYS, 2)];
  const canCallIdle = !pickling.some((line) => DISPLAYS.includes(line));
  const uncalled = some(UNCALLED, 3);
  const mention = canCallIdle || !uncalled.includes("pickle.dumps(THING)") ? pick(MENTIONS) : "";
  const work = ["pass", ...pickling, ...logic.map(([, use]) => use), ...some(LOOKS, 2)].join("\n");
  const start = pick([
    `if __name__ == "__main__":\n${indent(work)}`,
    `def main():\n${indent(work)}\nif __name__ == "__main__":\n    main()`,
    work,
  ]);
  const source = [
    "import dataclasses, enum, importlib.util, inspect, io, logging, os, pickle, sys, threading",
    ...some(IMPORTS, 3),
    definition,
    ...logic.map(([needed]) => needed),
    `def idle():\n${indent(["pass", ...uncalled].join("\n"))}`,
    mention,
    start,
  ];
  const folder = pick(["tools", "pkg"]);
  const files = {
    "pyproject.toml": "",
    "lib.py": "VALUE = 1\n",
    "local_settings.py": "DB = 'production'\n",
    "pkg/__init__.py": "print('pkg loaded')\n",
    "pkg/sibling.py": "VALUE = 2\n",
    [`${folder}/plugin.py`]: "VALUE = 3\n",
    [`${folder}/describe.py`]: "def home(cls): return cls.__module__.split('.')\n",
    [`${folder}/app.py`]: `${source.join("\n").replaceAll("THING", thing)}\n`,
  };
  return { files, words: [`${folder}/app.py`, "plugin"] };
}

function indent(text: string): string {
  return text.replace(/^/gm, "    ");
}
