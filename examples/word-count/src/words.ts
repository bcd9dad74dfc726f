// A word is a run of Unicode letters, marks and digits.
const SEPARATORS = /[^\p{L}\p{M}\p{N}]+/u;
// A lookbehind matches backwards, so this reads the last word only, not the whole text.
const LAST_WORD = /(?<=([\p{L}\p{M}\p{N}]*))/uy;

export function forEachWord(text: string, visit: (word: string) => void): void {
  // Matching the words themselves would overflow the regex stack on one of many megabytes.
  for (const word of text.split(SEPARATORS)) if (word !== '') visit(word);
}

/** Cuts a stream of text again, so that no word spans two pieces. */
export async function* cutBetweenWords(texts: AsyncIterable<string>): AsyncGenerator<string> {
  let unfinished = '';
  for await (const text of texts) {
    LAST_WORD.lastIndex = text.length;
    const cut = text.length - (LAST_WORD.exec(text)?.[1].length ?? 0);
    if (cut > 0) {
      yield unfinished + text.slice(0, cut);
      unfinished = '';
    }
    unfinished += text.slice(cut);
  }
  if (unfinished !== '') yield unfinished;
}
