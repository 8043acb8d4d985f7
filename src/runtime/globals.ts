import { UsageError } from "../support/errors.js";
import { Scope } from "./scope.js";
import type { Session } from "./session.js";
import { type PythonValue, placeOf } from "./values/handles.js";
import { setOwn } from "./values/nodes.js";

export type Globals = Record<string, PythonValue>;

/** As runs.py writes it. The value of a large global is a handle to it. */
export interface GlobalsData {
  readonly namespace: object;
  readonly names: readonly string[];
  readonly values: readonly unknown[];
  readonly large: ReadonlySet<string>;
}

/** Ties an object of globals to the namespace in Python that it shows. */
interface Link {
  readonly namespace: object;
  /** What each name was given, so that the caller's own assignments can be told apart. */
  readonly given: Map<string, unknown>;
}

const links = new WeakMap<object, Link>();

/** Makes `globals` show a namespace. A large value is fetched when it is first read. */
export function showGlobals(globals: Globals, { namespace, names, values, large }: GlobalsData, scope: Scope): Globals {
  const given = new Map(names.map((name, index) => [name, values[index]]));
  for (const name of Object.keys(globals)) delete globals[name];
  for (const [name, value] of given) {
    if (!large.has(name)) {
      setOwn(globals, name, value);
      continue;
    }
    const set = (assigned: unknown) => setOwn(globals, name, assigned);
    const get = () => {
      given.set(name, scope.requestBlocking("read", value));
      set(given.get(name));
      return given.get(name);
    };
    Object.defineProperty(globals, name, { get, set, enumerable: true, configurable: true });
  }
  links.set(globals, { namespace, given });
  return globals;
}

/** How to run in a namespace that the caller gave. */
export interface NamespaceUse {
  /** Where it lives, if it has been run in before. */
  readonly session: Session | undefined;
  readonly handle: object | undefined;
  readonly assigned: Globals;
  readonly deleted: readonly string[];
  /** The object to show it in afterwards. */
  readonly globals: Globals;
}

/** `namespace` is a plain object, the globals of an earlier run, or a handle to a module. */
export function useNamespace(namespace: object = {}): NamespaceUse {
  if (typeof namespace === "function") {
    return { session: sessionOf(namespace), handle: namespace, assigned: {}, deleted: [], globals: {} };
  }
  if (!Object.isExtensible(namespace)) throw new UsageError("a namespace is written to, so it cannot be frozen");
  const link = links.get(namespace);
  const assigned: Globals = {};
  for (const [name, property] of Object.entries(Object.getOwnPropertyDescriptors(namespace))) {
    const isUntouched = link?.given.has(name) && (property.get || Object.is(property.value, link.given.get(name)));
    if (!isUntouched) setOwn(assigned, name, (namespace as Globals)[name]);
  }
  const deleted = [...(link?.given.keys() ?? [])].filter((name) => !Object.hasOwn(namespace, name));
  return { session: link && sessionOf(link.namespace), handle: link?.namespace, assigned, deleted, globals: namespace };
}

function sessionOf(handle: object): Session {
  const owner = placeOf(handle)?.remote.owner;
  if (!(owner instanceof Scope)) throw new UsageError("the option 'namespace' must be a plain object or a module");
  if (!owner.isOpen) throw new UsageError("this namespace was closed with the last run in it: close that run later");
  return owner.session;
}
