/** Python's `fnmatch.fnmatchcase`, in which `*` matches a separator too. */
export function fnmatch(text: string, pattern: string): boolean {
  const source = pattern.replace(/\[(!?)([^\]]+)\]|\*+|[^\w]/g, (match, negation?: string, members?: string) => {
    if (members !== undefined) return `[${negation ? "^" : ""}${members.replace(/[\\^[]/g, "\\$&")}]`;
    if (match.startsWith("*")) return ".*";
    return match === "?" ? "." : `\\${match}`;
  });
  try {
    return new RegExp(`^${source}$`, "s").test(text);
  } catch {
    // A range such as [z-a] matches nothing.
    return false;
  }
}
