import { distance } from "fastest-levenshtein";

/** The name that was most likely meant. Short names allow fewer slips, since most of them are near each other. */
export function closestName(name: string, names: Iterable<string>): string | undefined {
  const wanted = name.toLowerCase();
  let fewest = name.length < 4 ? 1 : name.length < 9 ? 2 : 3;
  let closest: string | undefined;
  for (const candidate of names) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= fewest) continue;
    const slips = slipsBetween(wanted, candidate.toLowerCase());
    if (slips < fewest) [fewest, closest] = [slips, candidate];
  }
  return closest;
}

/** Two neighbouring letters in the wrong order are one slip. */
function slipsBetween(first: string, second: string): number {
  const edits = distance(first, second);
  if (edits !== 2) return edits;
  const at = first.split("").findIndex((letter, index) => letter !== second[index]);
  return `${first.slice(0, at)}${first[at + 1]}${first[at]}${first.slice(at + 2)}` === second ? 1 : edits;
}
