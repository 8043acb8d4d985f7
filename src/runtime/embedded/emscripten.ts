// What is used here of the Emscripten module inside Pyodide.

export interface Stream {
  readonly fd: number;
  seekable: boolean;
  tty?: { readonly ops: object } | undefined;
}

export interface Device {
  open(stream: Stream): void;
  read(stream: Stream, buffer: Uint8Array, offset: number, length: number): number;
  write(stream: Stream, buffer: Uint8Array, offset: number, length: number): number;
  llseek(): never;
}

export interface FileSystem {
  root: unknown;
  readonly filesystems: Readonly<Record<"MEMFS" | "NODEFS", unknown>>;
  readonly ErrnoError: new (errno: number | undefined) => Error;
  mount(type: unknown, options: object, path: string): void;
  stat(path: string): { readonly rdev: number };
  chdir(path: string): void;
  mkdir(path: string): void;
  symlink(target: string, path: string): void;
  writeFile(path: string, contents: string): void;
  makedev(major: number, minor: number): number;
  registerDevice(number: number, device: Device): void;
  mkdev(path: string, number: number): void;
  open(path: string, flags: string): Stream;
  close(stream: Stream): void;
  getStream(descriptor: number): Stream | undefined;
  dupStream(stream: Stream, descriptor: number): Stream;
}

export interface Emscripten {
  readonly FS: FileSystem;
  readonly ENV: Record<string, string | undefined>;
  readonly ERRNO_CODES: Readonly<Record<string, number>>;
  readonly HEAPU32: Uint32Array;
  readonly HEAP8: Int8Array;
  /** Where CPython looks for a signal's number, and the address of the flag that makes it look. */
  Py_EmscriptenSignalBuffer: Int32Array;
  readonly _Py_EMSCRIPTEN_SIGNAL_HANDLING: number;
  stringToNewUTF8(text: string): number;
  _malloc(size: number): number;
  _Py_BytesMain(argc: number, argv: number): number;
}
