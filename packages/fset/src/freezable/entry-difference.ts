/** Puts into words how a node's entries differ from those that it should have. */
import type { EntryFormat } from '@threadhash/collection';

/** A copy of an entry's words. */
export type Entry = Int32Array;

const show = (entry: Entry): string => `[${entry.join(', ')}]`;

/** What is left of `entries` once each of `others` has cancelled one equal entry. */
function without(entries: Entry[], others: Entry[]): Entry[] {
  const unmatched = others.map(show);
  return entries.filter((entry) => {
    const match = unmatched.indexOf(show(entry));
    if (match >= 0) unmatched.splice(match, 1);
    return match < 0;
  });
}

/** Completes "a node …", or is undefined if both have the same entries, in any order. */
export function differenceOf(
  found: Entry[],
  expected: Entry[],
  { keyWords }: EntryFormat,
): string | undefined {
  const missing = without(expected, found);
  const [stray] = without(found, expected);
  if (stray === undefined) {
    return missing.length === 0 ? undefined : `that lacks the entry ${show(missing[0])}`;
  }
  if (missing.length === 0) return `with the extra entry ${show(stray)}`;
  const meant = missing.find(([hash]) => hash === stray[0]) ?? missing[0];
  const word = stray.findIndex((each, index) => each !== meant[index]);
  const part = word === 0 ? 'hash' : word <= keyWords ? 'key' : 'value';
  return `in which an entry has the wrong ${part}: its words are ${show(stray)}, but should be ${show(meant)}`;
}
