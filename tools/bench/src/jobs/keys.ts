import { GOLDEN, nextRandom, scatter } from '../random';
import type { Seat } from './job';

/** A job's keys, in shared memory: a dictionary of different keys, and the order they come in. */
export interface Keys {
  /** Bytes in each key: a multiple of 4. A key of 4 bytes is an int32, and a longer one is ASCII. */
  width: number;
  range: number;
  dictionary: Uint8Array;
  /** Places in the dictionary. */
  draws: Int32Array;
}

/** Each # stands for a random digit. The first eight of them already tell all keys apart. */
const FORMATS = {
  short: { pattern: '########', digits: 'aeioubcdfghlmnrs' },
  uuid: { pattern: '########-####-4###-8###-############', digits: '0123456789abcdef' },
  url: {
    pattern: 'https://shop.example.com/catalogue/####/items/############?ref=newsletter&s=####',
    digits: '0123456789abcdef',
  },
};
const DIGITS_IN_WORD = 8;

export type Format = keyof typeof FORMATS | 'int32';

const sharedWords = (length: number): Int32Array =>
  new Int32Array(new SharedArrayBuffer(4 * length));

function makeDictionary(format: Format, range: number): Uint8Array {
  if (format === 'int32') {
    const words = sharedWords(range);
    for (let id = 0; id < range; id++) words[id] = scatter(id + 1);
    return new Uint8Array(words.buffer);
  }
  const { pattern, digits } = FORMATS[format];
  const bytes = Buffer.from(new SharedArrayBuffer(range * pattern.length)).fill(pattern);
  const blanks = [...pattern.matchAll(/#/g)].map((match) => match.index);
  for (let id = 0; id < range; id++) {
    for (let i = 0, word = id + 1; i < blanks.length; i++) {
      if (i % DIGITS_IN_WORD === 0) word = scatter(word);
      const digit = (word >>> (4 * (i % DIGITS_IN_WORD))) & 15;
      bytes[id * pattern.length + blanks[i]] = digits.charCodeAt(digit);
    }
  }
  return bytes;
}

/** `count` random draws from `range` keys, or without a count, each key once. */
export function makeKeys(divisor: number, format: Format, fullRange: number, count?: number): Keys {
  const range = Math.ceil(fullRange / divisor);
  const dictionary = makeDictionary(format, range);
  const draws = sharedWords(count ? Math.ceil(count / divisor) : range);
  for (let i = 0, random = GOLDEN; i < draws.length; i++) {
    random = nextRandom(random);
    draws[i] = count ? (random >>> 0) % range : i;
  }
  return { width: dictionary.length / range, range, dictionary, draws };
}

/** How often each key of the dictionary is drawn. */
export function tally({ range, draws }: Keys): Int32Array {
  const counts = new Int32Array(range);
  for (const id of draws) counts[id]++;
  return counts;
}

/** Gives one thread its keys, in the forms that the ways take. None of this is timed. */
export class Feed {
  private readonly text: Buffer;
  private readonly words: Int32Array;
  private readonly kept?: string[];
  private packed = new Int32Array(0);

  /** A `reused` key is the same string object each time, so V8 computes its hash only once. */
  constructor(
    private readonly seat: Seat<Keys>,
    reused = false,
  ) {
    const { buffer } = seat.input.dictionary;
    this.text = Buffer.from(buffer);
    this.words = new Int32Array(buffer);
    if (reused) this.kept = Array.from({ length: seat.input.range }, (_, id) => this.decode(id));
  }

  /** This thread's share of a turn's draws. */
  drawsOf(turn: number): Int32Array {
    const { thread, threads, turns, input } = this.seat;
    const bound = (part: number) =>
      Math.floor((input.draws.length * (turn * threads + part)) / (turns * threads));
    return input.draws.subarray(bound(thread), bound(thread + 1));
  }

  key(id: number): string | number {
    if (this.seat.input.width === 4) return this.words[id];
    return this.kept ? this.kept[id] : this.decode(id);
  }

  keys(ids: Int32Array): (string | number)[] {
    const keys = [];
    for (let i = 0; i < ids.length; i++) keys.push(this.key(ids[i]));
    return keys;
  }

  /** The keys one after another, as if just read from a file. Valid until the next call. */
  pack(ids: Int32Array): Int32Array {
    const size = this.seat.input.width / 4;
    if (this.packed.length < ids.length * size) this.packed = new Int32Array(ids.length * size);
    const { packed, words } = this;
    for (let i = 0; i < ids.length; i++) {
      for (let word = 0; word < size; word++) packed[i * size + word] = words[ids[i] * size + word];
    }
    return packed.subarray(0, ids.length * size);
  }

  private decode(id: number): string {
    const { width } = this.seat.input;
    return this.text.toString('latin1', id * width, (id + 1) * width);
  }
}

/** Keys in one bulk call, and keys that arrive together on one thread. */
export const BATCH = 4000;

export function* batchesOf(items: Int32Array, size = BATCH): Generator<Int32Array> {
  for (let at = 0; at < items.length; at += size) yield items.subarray(at, at + size);
}
