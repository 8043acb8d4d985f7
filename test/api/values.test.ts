import { inspect } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import {
  float,
  InterpreterError,
  kwargs,
  type Python,
  PythonError,
  type PythonValue,
  startPython,
  UsageError,
} from "../../src/index.js";
import { python, rejection, runSource } from "../support/api.js";

let lasting: Python;
let builtins: PythonValue;
const evaluate = (source: string) =>
  builtins.eval(`(lambda datetime, zoneinfo: ${source})(*map(__import__, ["datetime", "zoneinfo"]))`, {});

beforeAll(async () => {
  lasting = await startPython({ python });
  builtins = await lasting.importModule("builtins");
});
afterAll(() => lasting.close());

describe("values", () => {
  test.each<[string, unknown]>([
    [
      "[None, True, False, 0, -1, 2**31, -2**31 - 1, 2**53 - 1]",
      [null, true, false, 0, -1, 2 ** 31, -(2 ** 31) - 1, 2 ** 53 - 1],
    ],
    ["[2**53, -(10**400)]", [2n ** 53n, -(10n ** 400n)]],
    [
      "[float('nan'), float('inf'), -float('inf'), -0.0, 0.1, 1e300, 5e-324]",
      [NaN, Infinity, -Infinity, -0, 0.1, 1e300, 5e-324],
    ],
    ["'\\ufeffé\\0😀\\ud800x\\udfff\\ufffd한'", "\ufeffé\0😀\ud800x\udfff\ufffd한"],
    ["[b'', b'\\0\\xff', bytearray(b'a')]", [new Uint8Array(), Uint8Array.of(0, 255), Uint8Array.of(97)]],
    ["((), (1, [2, (3,)]))", [[], [1, [2, [3]]]]],
    ["[{1}, frozenset({(1, 2)}), set()]", [new Set([1]), new Set([[1, 2]]), new Set()]],
    ["{'b': 1, '2': 2, '1': {}, 'then': 3}", JSON.parse('{"b": 1, "2": 2, "1": {}, "then": 3}')],
    ["{'__proto__': {'x': 1}, 'constructor': 2}", JSON.parse('{"__proto__": {"x": 1}, "constructor": 2}')],
    [
      "{1: 'a', (2, 3): 'b', None: 'c', 'k': 'd'}",
      new Map<unknown, string>([
        [1, "a"],
        [[2, 3], "b"],
        [null, "c"],
        ["k", "d"],
      ]),
    ],
    ["datetime.date(1, 2, 3)", new Date("0001-02-03")],
    ["datetime.datetime(2026, 1, 2, 3, 4, 5, 678901)", new Date(2026, 0, 2, 3, 4, 5, 678)],
    [
      "datetime.datetime(2026, 1, 2, tzinfo=datetime.timezone(datetime.timedelta(seconds=-3601)))",
      new Date("2026-01-02T01:00:01Z"),
    ],
    [
      "datetime.datetime(2026, 10, 25, 2, 30, fold=1, tzinfo=zoneinfo.ZoneInfo('Europe/Paris'))",
      new Date("2026-10-25T01:30Z"),
    ],
  ])("%s arrives, and goes back as it came", async (source, expected) => {
    const value = await evaluate(source);
    expect(value).toEqual(expected);
    expect(await builtins.ascii(value)).toBe(await evaluate(`ascii(${source})`));
  });

  test("JavaScript's own values get the nearest type", async () => {
    const sent = [undefined, 1, float(1), 5n, Buffer.from("a"), Object.freeze([1]), new Map([[[1], 2]]), new Date(1)];
    expect(await builtins.repr(sent)).toBe(
      "[None, 1, 1.0, 5, b'a', (1,), {(1,): 2}, datetime.datetime(1970, 1, 1, 0, 0, 0, 1000, tzinfo=datetime.timezone.utc)]",
    );
  });

  test("cycles, shared parts and great depth cross both ways", async () => {
    const echo = await evaluate("lambda value: value");
    const list: unknown[] = [];
    const tuple = Object.freeze([list]);
    const object = { tuple, list, self: {} };
    object.self = object;
    list.push(tuple, object);
    const back = await echo(object);
    expect([back.self === back, back.list[0] === back.tuple, back.tuple[0] === back.list]).toEqual([true, true, true]);

    let deep: readonly unknown[] = [];
    for (let depth = 0; depth < 20_000; depth++) deep = depth % 3 ? Object.freeze([deep]) : [deep];
    let depth = 0;
    for (let inner = await echo(deep); inner.length > 0; inner = inner[0]) depth++;
    expect(depth).toBe(20_000);
  });

  test("a dict with a function named then does not pass for a promise", async () => {
    expect([...(await evaluate("{'then': len}")).keys()]).toEqual(["then"]);
  });

  test("what has no counterpart is refused, and the interpreter goes on", async () => {
    for (const value of [Symbol(), /a/, new Date(NaN), () => {}]) await rejection(builtins.repr([value]), UsageError);
    const knot: unknown[] = [];
    knot.push(knot);
    expect((await rejection(builtins.repr(Object.freeze(knot)), PythonError)).message).toBe(
      "a tuple cannot contain itself",
    );
    expect(await builtins.abs(-1)).toBe(1);
  });
});

describe("handles", () => {
  test("attributes are read and called, with keywords, and handles go back by reference", async () => {
    const collections = await lasting.importModule("collections");
    const counter = await collections.Counter("aab", kwargs({ z: 5 }));
    expect(await counter.most_common(kwargs({ n: 2 }))).toEqual([
      ["z", 5],
      ["a", 2],
    ]);
    expect(await counter.__class__.__name__).toBe("Counter");
    expect(await builtins.isinstance(counter, collections.Counter)).toBe(true);
    expect(await builtins.dict(counter)).toEqual({ a: 2, b: 1, z: 5 });
    expect((await rejection(counter.absent, PythonError)).type).toBe("AttributeError");
    expect([inspect(counter), `${builtins.len}`, JSON.stringify([counter])]).toEqual([
      "<Python Counter>",
      "<Python module builtins.len>",
      '["<Python Counter>"]',
    ]);
    expect(() => Object.assign(counter, { x: 1 })).toThrow(UsageError);
  });

  test("they iterate, and a coroutine is run to its result", async () => {
    const run = await runSource(`import asyncio
def count(): yield from (1, None, 3)
async def later(value):
    await asyncio.sleep(0.01)
    return value`);
    const items = [];
    for await (const item of await run.globals.count()) items.push(item);
    expect([items, await run.globals.later(4)]).toEqual([[1, null, 3], 4]);
    expect((await rejection(builtins.repr(run.globals.count), UsageError)).message).toContain("another interpreter");
  });

  test("disposing of one frees its object", async () => {
    const made = await evaluate("type('Made', (), {})()");
    const reference = await (await lasting.importModule("weakref")).ref(made);
    made[Symbol.dispose]();
    await rejection(made.__class__, InterpreterError);
    expect(await reference()).toBeNull();
  });
});

describe("a large global", () => {
  test("is sent only when it is read, and is then a plain value", async () => {
    const run = await runSource(
      "rows = [[n] for n in range(100_000)]\ntext = 'x' * 10**6\ndef grow(): rows.append('late')",
    );
    expect(inspect(run.globals)).toContain("rows: [Getter/Setter]");
    await run.globals.grow();
    expect([run.globals.rows.length, run.globals.rows.at(-1)]).toEqual([100_001, "late"]);
    await run.close();
    expect(run.globals.rows[7]).toEqual([7]);
    expect(() => run.globals.text).toThrow("the run has been closed");
  });

  test("can be read behind a call that is filling the pipes", async () => {
    const run = await runSource("text = 'x' * 10**6\ndef shout():\n    print(text)\n    return text");
    const shouting = run.globals.shout();
    expect(run.globals.text).toHaveLength(10 ** 6);
    expect([(await shouting).length, run.stdout.length]).toEqual([10 ** 6, 10 ** 6 + 1]);
  });

  test("throws if the process has died, or stays busy", async () => {
    const source = "import os, time\ntext = 'x' * 10**6\npid = os.getpid()";
    const [dead, busy] = await Promise.all([runSource(source), runSource(source)]);
    process.kill(dead.globals.pid, "SIGKILL");
    expect(() => dead.globals.text).toThrow(InterpreterError);
    const sleeping = busy.globals.time.sleep(60);
    expect(() => busy.globals.text).toThrow("Python is busy");
    await Promise.all([busy.close(), rejection(sleeping, InterpreterError)]);
  });
});
