// Random programs in odd but valid styles. Each ends by testing what it computed, and imports what is absent if that is wrong.
import { seededRandom } from "../support/random.js";
import { indent } from "./random-package.js";

/** Lines that leave `value` as 1, by way of something that a model of the language could get wrong. */
const WAYS: ((n: number) => string[])[] = [
  (n) => [
    `class Meta${n}(type):`,
    "    def __new__(meta, name, bases, body):",
    "        body['size'] = 1",
    "        return super().__new__(meta, name, bases, body)",
    `class Made${n}(metaclass=Meta${n}):`,
    "    size = 0",
    `value = Made${n}.size`,
  ],
  (n) => [
    `class Meta${n}(type):`,
    "    def __call__(cls, *args):",
    "        return 1",
    `class Made${n}(metaclass=Meta${n}):`,
    "    pass",
    `value = Made${n}(1, 2)`,
  ],
  (n) => [
    `class Meta${n}(type):`,
    "    def __getattr__(cls, name):",
    "        return 1",
    `class Made${n}(metaclass=Meta${n}):`,
    "    pass",
    `value = Made${n}.anything`,
  ],
  (n) => [
    `class Meta${n}(type):`,
    "    def __new__(meta, name, bases, body):",
    "        return 1",
    `class Made${n}(metaclass=Meta${n}):`,
    "    pass",
    `value = Made${n}`,
  ],
  (n) => [
    `class Odd${n}:`,
    "    def __new__(cls):",
    "        return 1",
    "    def __init__(self):",
    "        raise TypeError",
    `value = Odd${n}()`,
  ],
  (n) => [
    `class One${n}:`,
    "    made = None",
    "    def __new__(cls):",
    "        cls.made = cls.made or super().__new__(cls)",
    "        return cls.made",
    `value = int(One${n}() is One${n}())`,
  ],
  () => ["items = iter([0, 1])", "next(items)", "value = next(items)"],
  () => ["items = iter([0, 0])", "list(items)", "value = len(list(items)) + 1"],
  () => ["items = (x for x in [0, 1])", "for value in items:", "    break", "for value in items:", "    break"],
  () => ["items = map(int, ['0', '1'])", "0 in items", "value = list(items)[0]"],
  () => ["items = iter([0, 1])", "value = list(zip(items, items))[0][1]"],
  () => ["value = 1 if iter([]) else 0"],
  () => ["table = {}", "keys = table.keys()", "table['a'] = 0", "value = len(keys)"],
  () => ["table = {'a': 0}", "values = table.values()", "table['a'] = 1", "value = list(values)[0]"],
  () => ["value = int({'a': 0}.keys() == {'a'})"],
  () => ["value = int(range(2) != (0, 1))"],
  () => ["todo, value = [0], 0", "for item in todo:", "    value = item", "    if not item:", "        todo.append(1)"],
  () => ["import state", "from unittest import mock", "with mock.patch('state.flag', 1):", "    value = state.flag"],
  () => [
    "import state",
    "from unittest import mock",
    "with mock.patch.object(state, 'flag', 1):",
    "    value = state.flag",
  ],
  () => [
    "from unittest import mock",
    "table = {'a': 0}",
    "with mock.patch.dict(table, a=1):",
    "    value = table['a']",
  ],
  (n) => [
    `class A${n}:`,
    "    size = 0",
    `class B${n}:`,
    "    size = 1",
    `thing = A${n}()`,
    `thing.__class__ = B${n}`,
    "value = thing.size",
  ],
  (n) => [
    `class A${n}:`,
    "    size = 0",
    `class B${n}:`,
    "    size = 1",
    `class C${n}(A${n}):`,
    "    pass",
    `C${n}.__bases__ = (B${n},)`,
    `value = C${n}.size`,
  ],
  (n) => [`def get${n}(size):`, "    return size", `get${n}.__defaults__ = (1,)`, `value = get${n}()`],
  (n) => [
    `class Box${n}:`,
    "    @property",
    "    def size(self):",
    "        return self.half",
    "    @size.setter",
    "    def size(self, given):",
    "        self.half = given // 2",
    `box = Box${n}()`,
    "box.size = 2",
    "value = box.size",
  ],
  (n) => [
    "import dataclasses",
    "@dataclasses.dataclass",
    `class Row${n}:`,
    "    size: int = 0",
    "    tags: list = dataclasses.field(default_factory=list)",
    "    def __post_init__(self):",
    "        self.tags.append(self.size)",
    `value = Row${n}(1).tags[0]`,
  ],
  (n) => [
    "import typing",
    `class Pair${n}(typing.NamedTuple):`,
    "    left: int",
    "    right: int = 1",
    `value = Pair${n}(0)._replace(left=2).right`,
  ],
  (n) => ["import enum", `class Level${n}(enum.IntEnum):`, "    LOW = 1", `value = Level${n}.LOW.value`],
  (n) => [
    "import functools",
    "@functools.singledispatch",
    `def size${n}(thing):`,
    "    return 0",
    `@size${n}.register`,
    "def _(thing: str):",
    "    return 1",
    `value = size${n}('')`,
  ],
  (n) => [
    `class Base${n}:`,
    "    def __init_subclass__(cls):",
    "        cls.size = 1",
    `class Leaf${n}(Base${n}):`,
    "    pass",
    `value = Leaf${n}.size`,
  ],
];

/** Each has a start, a statement that makes the change, and the expression that then gives 1. */
const STATES: ((n: number) => [string[], string[], string])[] = [
  (n) => [[`flag${n} = 0`], [`global flag${n}`, `flag${n} = 1`], `flag${n}`],
  (n) => [[`flag${n} = 5`], [`globals()['flag${n}'] = 1`], `flag${n}`],
  (n) => [[], [`global late${n}`, `late${n} = 1`], `late${n}`],
  (n) => [[`seen${n} = []`], [`seen${n}.append(0)`], `len(seen${n})`],
  (n) => [[`seen${n} = [0, 0]`], [`alias = seen${n}`, "alias.pop()"], `len(seen${n})`],
  (n) => [[`table${n} = {'a': 5}`], [`table${n}['a'] = 1`], `table${n}['a']`],
  (n) => [[`table${n} = {'a': {'b': 5}}`], [`table${n}['a'].update(b=1)`], `table${n}['a']['b']`],
  (n) => [[`class Holder${n}:`, "    size = 5"], [`Holder${n}.size = 1`], `Holder${n}.size`],
  (n) => [[`class Holder${n}:`, "    pass"], [`setattr(Holder${n}, 'size', 1)`], `Holder${n}.size`],
  (n) => [
    [`class Holder${n}:`, "    size = 5", "    def shrink(self):", "        self.size = 1", `held${n} = Holder${n}()`],
    [`held${n}.shrink()`],
    `held${n}.size`,
  ],
  (n) => [["import state"], [`state.set_by${n} = 1`], `state.set_by${n}`],
  () => [["import state", "state.count = 5"], ["state.reset()"], "state.count"],
  () => [["import state", "state.names[:] = [0, 0]"], ["state.drop(state.names)"], "len(state.names)"],
];

/** Ways to call `work` that the simulator does not follow. */
const CALLERS: ((work: string, n: number) => string[])[] = [
  (work) => ["import threading", `thread = threading.Thread(target=${work})`, "thread.start()", "thread.join()"],
  (work) => [`sorted([0], key=lambda _: ${work}())`],
  (work) => ["import re", `re.sub('a', lambda _: ${work}() or '', 'a')`],
  (work) => ["import functools", `functools.reduce(lambda *_: ${work}(), [0, 0])`],
  (work) => ["import contextvars", `contextvars.Context().run(${work})`],
  (work) => ["import collections", `collections.defaultdict(${work})[0]`],
  (work, n) => [
    `class Shown${n}:`,
    "    def __str__(self):",
    `        ${work}()`,
    "        return ''",
    `str(Shown${n}())`,
  ],
  (work, n) => [
    "import threading",
    `class Worker${n}(threading.Thread):`,
    "    def run(self):",
    `        ${work}()`,
    `thread = Worker${n}()`,
    "thread.start()",
    "thread.join()",
  ],
];

const STATE =
  "flag = 0\ncount = 5\nnames = []\ndef reset():\n    global count\n    count = 1\ndef drop(items):\n    items.pop()\n";
const TESTS = [["if value != 1:", "    import absent"], ["assert value == 1"], ["{1: 0}[value]"]];

/** Importing `main` works, unless the program `crashes`: then its last line raises NameError. */
export function randomProgram(seed: number) {
  const random = seededRandom(seed);
  const pick = <T>(choices: readonly T[]) => choices[Math.floor(random() * choices.length)] as T;
  const outOfSight = (n: number) => {
    const [start, change, result] = pick(STATES)(n);
    const inner = random() < 0.4 ? [`def outer${n}():`, `    work${n}()`] : [];
    return [
      ...start,
      `def work${n}():`,
      ...indent(change),
      ...inner,
      ...pick(CALLERS)(`${inner.length ? "outer" : "work"}${n}`, n),
      `value = ${result}`,
    ];
  };
  const parts = Array.from({ length: 1 + Math.floor(random() * 3) }, (_, n) => [
    ...(random() < 0.5 ? pick(WAYS)(n) : outOfSight(n)),
    ...pick(TESTS),
  ]);
  const crashes = random() < 0.3;
  const lines = [...parts.flat(), ...(crashes ? ["never_defined"] : [])];
  return {
    files: {
      "main/__init__.py": `${lines.join("\n")}\n`
        .replaceAll("import state", "from main import state")
        .replaceAll("'state.", "'main.state."),
      "main/state.py": STATE,
    },
    crashes,
  };
}
