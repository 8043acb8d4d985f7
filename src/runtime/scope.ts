import { UsageError } from "../support/errors.js";
import { Ledger } from "./ledger.js";
import type { LimitOptions, Origin } from "./options.js";
import type { CallOptions, Connection } from "./process/connection.js";
import { closed, InterpreterError } from "./process/interpreter-error.js";
import type { Transcript } from "./process/transcript.js";
import { type ExceptionData, PythonError } from "./python-error.js";
import type { Session } from "./session.js";
import { createHandle, type HandleOwner, placeOf, type Remote } from "./values/handles.js";
import { marshalFrame, unmarshal } from "./values/marshal.js";
import { decode, encode, type HandleCodec, noHandles } from "./values/nodes.js";

export interface ScopeOptions extends LimitOptions {
  /** For messages, as in "the run". */
  readonly name: string;
  /** Gives the place for a call's output. */
  readonly transcript: () => Transcript;
}

/** A run's or an interpreter's share of a session: its calls, and the handles that they have brought back. */
export class Scope implements HandleOwner, HandleCodec {
  readonly #ledger: Ledger;
  #closing: Promise<void> | undefined;

  constructor(
    readonly session: Session,
    private readonly options: ScopeOptions,
  ) {
    session.users++;
    this.#ledger = new Ledger(session.connection);
  }

  get isOpen(): boolean {
    return !this.#closing;
  }

  request(operation: string, ...args: unknown[]): Promise<unknown> {
    return this.requestWithin({}, operation, ...args);
  }

  async requestWithin(limits: LimitOptions, operation: string, ...args: unknown[]): Promise<unknown> {
    const options = this.#callOptions(limits);
    return this.#resultOf(await this.session.connection.call(this.#frame(operation, args), options), options);
  }

  requestBlocking(operation: string, ...args: unknown[]): unknown {
    const options = this.#callOptions({});
    return this.#resultOf(this.session.connection.callBlocking(this.#frame(operation, args), options), options);
  }

  /** The process ends with its last scope. Until then, Python only drops this one's objects. */
  close(): Promise<void> {
    const { timeout, transcript } = this.options;
    this.#closing ??=
      --this.session.users === 0
        ? this.session.connection.close(timeout)
        : this.#ledger.releaseAll({ transcript: transcript(), timeout });
    return this.#closing;
  }

  create(id: number, description: string): object {
    const remote: Remote = { owner: this, id, description, isReleased: false };
    this.#ledger.add(id, remote);
    return createHandle(remote);
  }

  locate(value: object) {
    const place = placeOf(value);
    if (!place) return undefined;
    const { owner, id, description, isReleased } = place.remote;
    if (!(owner instanceof Scope) || owner.session !== this.session) {
      throw new UsageError(`<Python ${description}> belongs to another interpreter`);
    }
    if (isReleased || !owner.isOpen) throw new InterpreterError(closed(`the handle to <Python ${description}>`));
    return [id, ...place.attributes];
  }

  release(id: number): void {
    this.#ledger.release(id);
  }

  #callOptions({ timeout = this.options.timeout, signal = this.options.signal }: LimitOptions): CallOptions {
    const transcript = this.options.transcript();
    if (!this.isOpen) throw new InterpreterError(closed(this.options.name), transcript);
    // Decoding makes the handles, and the collector then has Python drop them.
    return { transcript, timeout, signal, onUnwanted: (reply) => decode(unmarshal(reply), this) };
  }

  #frame(operation: string, args: readonly unknown[]): Buffer {
    return marshalFrame(encode([operation, ...args], this));
  }

  #resultOf(reply: Buffer, { transcript }: CallOptions): unknown {
    return resultOf(reply, this, this.session.origin, transcript);
  }
}

/** A request to a process that has no session yet. */
export async function ask(connection: Connection, origin: Origin, options: CallOptions, ...request: unknown[]) {
  const reply = await connection.call(marshalFrame(encode(request, noHandles)), options);
  return resultOf(reply, noHandles, origin, options.transcript);
}

function resultOf(reply: Buffer, handles: HandleCodec, origin: Origin, transcript: Transcript): unknown {
  const [errors, result] = decode(unmarshal(reply), handles) as [ExceptionData[] | null, unknown];
  if (errors) throw PythonError.from(errors, { transcript, minor: origin.environment.interpreter.minor });
  return result;
}
