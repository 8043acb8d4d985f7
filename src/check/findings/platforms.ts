// The parts of the standard library that one platform has and another lacks, where no source file shows it.

const PLATFORM_BOUND =
  /^(_.*|asyncio|ctypes|errno|fcntl|locale|mmap|multiprocessing|os|posix|resource|select|selectors|signal|socket|socketserver|ssl|stat|subprocess|sys|termios|time)$/;

/** Their names in capitals are those of the system's C headers. */
const HAS_SYSTEM_CONSTANTS = /^(_?(signal|socket)|errno|fcntl|mmap|os|resource|select|termios|time)$/;

const PLATFORM_FUNCTIONS: Readonly<Record<string, string>> = {
  codecs: "mbcs_decode mbcs_encode oem_decode oem_encode",
  os: "add_dll_directory chflags chown fork getegid geteuid getgid getuid killpg listdrives mkfifo setsid startfile uname",
  select: "devpoll epoll kevent kqueue poll",
  signal: "alarm pause setitimer",
  sys: "dllhandle getandroidapilevel getwindowsversion winver",
};

/** Whether what the module holds differs by platform. */
export function differsByPlatform(module: string): boolean {
  return PLATFORM_BOUND.test(module);
}

/** Whether a module that lacks the name here is likely to have it elsewhere. */
export function isPlatformName(module: string, name: string): boolean {
  if (HAS_SYSTEM_CONSTANTS.test(module) && /^[A-Z][A-Z\d_]+$/.test(name)) return true;
  return Object.hasOwn(PLATFORM_FUNCTIONS, module) && ` ${PLATFORM_FUNCTIONS[module]} `.includes(` ${name} `);
}
