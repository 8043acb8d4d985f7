import type { Expression } from "./ast.js";
import type { ParsedModule } from "./module.js";
import { parseSource } from "./parse.js";
import type { MinorVersion } from "./version.js";

/** The value of a lone `b"..."`, which the tree does not keep. It is read as the str that is written the same way. */
export function bytesOf(
  { source }: ParsedModule,
  node: Expression | undefined,
  minor: MinorVersion,
): Buffer | undefined {
  const written = node?.kind === "OpaqueConstant" ? source.text.slice(node.start, node.end) : "";
  if (!/^b["']/i.test(written)) return undefined;
  // These three are no escapes in bytes.
  const asText = written.slice(1).replace(/\\./gs, (pair) => ("uUN".includes(pair.charAt(1)) ? `\\${pair}` : pair));
  const result = parseSource(source.path, asText, minor);
  const [statement] = result.kind === "parsed" ? result.module.body : [];
  const value = statement?.kind === "Expr" && statement.value.kind === "Constant" ? statement.value.value : undefined;
  return typeof value === "string" ? Buffer.from(value, "latin1") : undefined;
}
