import { type Piece, readWords } from '../pieces';

/** A tally's words and counts, in a form that crosses between threads far faster than a Map. */
export type Packed = [words: string, counts: Float64Array];

/**
 * Counts in a built-in Map. Its keys have one character for each byte, since cutting them from one
 * such string is much faster than decoding each word.
 */
export class Tally {
  private readonly counts = new Map<string, number>();

  count(piece: Piece): void {
    const { bytes, starts, ends } = readWords(piece);
    const text = bytes.toString('latin1');
    for (let i = 0; i < starts.length; i++) this.add(text.slice(starts[i], ends[i]), 1);
  }

  pack(): Packed {
    return [[...this.counts.keys()].join(' '), new Float64Array([...this.counts.values()])];
  }

  merge([joined, counts]: Packed): void {
    const words = joined.split(' ');
    for (let i = 0; i < counts.length; i++) this.add(words[i], counts[i]);
  }

  get size(): number {
    return this.counts.size;
  }

  get(word: string): number | undefined {
    return this.counts.get(Buffer.from(word).toString('latin1'));
  }

  values(): Iterable<number> {
    return this.counts.values();
  }

  private add(word: string, count: number): void {
    this.counts.set(word, (this.counts.get(word) ?? 0) + count);
  }
}
