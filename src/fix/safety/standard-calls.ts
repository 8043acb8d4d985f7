// The functions of the standard library whose call is felt beyond the module that makes it.

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

const PRINTS = words("builtins.print sys.stdout.write sys.stderr.write pprint.pprint");
/** Felt by the whole process, whoever calls them. */
const CONFIGURES = words(`logging.basicConfig logging.disable logging.captureWarnings logging.setLoggerClass
  logging.setLogRecordFactory logging.config.dictConfig logging.config.fileConfig signal.signal locale.setlocale
  _codecs.register _codecs.register_error mimetypes.add_type _socket.setdefaulttimeout sys.setrecursionlimit
  sys.settrace sys.setprofile sys.addaudithook posix.chdir os.chdir os.umask time.tzset random.seed gettext.install
  decimal.setcontext multiprocessing.set_start_method asyncio.events.set_event_loop_policy
  urllib.request.install_opener site.addsitedir faulthandler.enable tracemalloc.start gc.disable`);
/** A library calls these for its own objects, which do not exist until it is imported. */
const CONFIGURES_IN_PROJECT = words(`atexit.register warnings.filterwarnings warnings.simplefilter copyreg.pickle
  logging.addLevelName _csv.register_dialect _csv.field_size_limit _sqlite3.register_adapter _sqlite3.register_converter
  os.putenv os.mkdir os.makedirs os.register_at_fork threading.Thread subprocess.run subprocess.Popen os.system`);

export function effectOfCalling(callee: string, isByProject = true): "prints" | "configures" | undefined {
  // A function of an extension goes by the public module's name or by the extension's, as the version has it.
  const isIn = (names: ReadonlySet<string>) => names.has(callee) || names.has(`_${callee}`);
  if (isIn(PRINTS)) return "prints";
  return isIn(CONFIGURES) || (isByProject && isIn(CONFIGURES_IN_PROJECT)) ? "configures" : undefined;
}
