import { readdirSync, readSync, writeSync } from "node:fs";
import { dirname, join } from "node:path";
import { isatty } from "node:tty";
import { assetPath } from "../../files/assets.js";
import { pause } from "../process/blocking.js";
import type { Device, Emscripten } from "./emscripten.js";

/** A major number that Emscripten does not use. */
const DESCRIPTOR_DEVICES = 200;

/** Gives Python this machine's files under their own paths, its working folder and the inherited descriptors. */
export function showHost(python: Emscripten, descriptors: readonly number[], executable: string): void {
  const { FS } = python;
  const devices = ["/dev/null", "/dev/random", "/dev/urandom"].map((path) => [path, FS.stat(path).rdev] as const);
  FS.root = undefined;
  FS.mount(FS.filesystems.NODEFS, { root: "/" }, "/");
  FS.mount(FS.filesystems.MEMFS, {}, "/dev");
  for (const [path, number] of devices) FS.mkdev(path, number);
  FS.mkdir("/dev/fd");
  for (const descriptor of descriptors) inherit(python, descriptor);
  for (const [number, name] of ["stdin", "stdout", "stderr"].entries()) FS.symlink(`/dev/fd/${number}`, `/dev/${name}`);
  addStartupHook(python, join(dirname(dirname(executable)), "lib"));
  FS.chdir(process.cwd());
}

function inherit(python: Emscripten, descriptor: number): void {
  const { FS } = python;
  const number = FS.makedev(DESCRIPTOR_DEVICES, descriptor);
  FS.registerDevice(number, deviceFor(python, descriptor));
  FS.mkdev(`/dev/fd/${descriptor}`, number);
  const stream = FS.open(`/dev/fd/${descriptor}`, "r+");
  if (stream.fd === descriptor) return;
  FS.dupStream(stream, descriptor);
  FS.close(stream);
}

function deviceFor({ FS, ERRNO_CODES }: Emscripten, descriptor: number): Device {
  const blocking = (transfer: () => number): number => {
    for (;;) {
      try {
        return transfer();
      } catch (error) {
        const { code = "EIO" } = error as NodeJS.ErrnoException;
        if (code !== "EAGAIN" && code !== "EINTR") throw new FS.ErrnoError(ERRNO_CODES[code]);
        pause(1);
      }
    }
  };
  return {
    open(stream) {
      stream.seekable = false;
      stream.tty = isatty(descriptor) ? { ops: {} } : undefined;
    },
    read: (_, buffer, offset, length) => blocking(() => readSync(descriptor, buffer, offset, length, null)),
    write: (_, buffer, offset, length) => blocking(() => writeSync(descriptor, buffer, offset, length)),
    llseek() {
      throw new FS.ErrnoError(ERRNO_CODES.ESPIPE);
    },
  };
}

/** In memory only: to the analysis, which reads the disk, it would be start-up code of unknown effect. */
function addStartupHook({ FS }: Emscripten, libraries: string): void {
  const version = readdirSync(libraries).find((name) => /^python3\.\d+$/.test(name)) ?? "";
  const site = join(libraries, version, "site-packages");
  const file = JSON.stringify(assetPath("python", "embedded.py"));
  FS.mount(FS.filesystems.MEMFS, {}, site);
  FS.writeFile(
    join(site, "embedded.pth"),
    `import os; f = open(${file}, "rb"); exec(compile(f.read(), f.name, "exec"), {}); f.close()\n`,
  );
}
