// The kinds of job that one thread does on a map. Each takes its labels, sizes and entrants.
import {
  COUNTS,
  getEach,
  incrementEach,
  incrementSlices,
  type Step,
  setEach,
  sumOver,
} from './calls';
import { type Entrant, type Library, type Table, wayOf } from './entrants';
import type { Job, Runner, ScriptWay, Seat } from './job';
import { batchesOf, Feed, type Format, type Keys, makeKeys } from './keys';

export interface Brief extends Pick<Job, 'id' | 'section' | 'title' | 'column'> {
  entrants: Entrant[];
  format: Format;
  /** Entries in the full map. */
  size: number;
  reused?: boolean;
  passes?: number;
}

/** Enough that a turn does not mostly time the refilling of the processor's cache. */
const CALLS_IN_TURN = 80_000;
const TURNS = 3;
/** Untimed calls that give V8 time to compile a path. */
const WARMING = { entries: 30_000, values: 4000 };
const VALUE_BYTES = 10_000;

type Start = (library: Library, seat: Seat<Keys>) => Runner;

function jobOf(brief: Brief, calls: number | undefined, start: Start): Job<Keys> {
  const { id, section, title, column, entrants, format, size, passes = 3 } = brief;
  return {
    ...{ id, section, title, column, passes },
    items: 'keys',
    turns: TURNS,
    input: ({ divisor }) => makeKeys(divisor, format, size, calls),
    ways: entrants.map((entrant) => wayOf(entrant, 1, start)),
  };
}

/** A map of every key of the dictionary, with the value 1. */
function filled(library: Library, feed: Feed, { range }: Keys): Table {
  const map = library.open(COUNTS);
  for (let id = 0; id < range; id++) map.set(feed.key(id), 1);
  return map;
}

export function fillJob(brief: Brief): Job<Keys> {
  const types = brief.format === 'int32' ? { key: 'int32', value: 'int32' } : COUNTS;
  const start: Start = (library, seat) => {
    const feed = new Feed(seat, brief.reused);
    let map: Table;
    return {
      open() {
        map = library.open(types);
      },
      turn(turn, clock) {
        for (const ids of batchesOf(feed.drawsOf(turn))) setEach(map, feed, ids, clock);
      },
      answer: () => [map.size],
    };
  };
  return { ...jobOf(brief, undefined, start), turns: 20, expected: ({ range }) => [range] };
}

/** Calls on a full map. Each adds 1, either to what is read or to what is stored. */
const calling =
  (stepFor: (library: Library, width: number) => Step, reused?: boolean): Start =>
  (library, seat) => {
    const feed = new Feed(seat, reused);
    const map = filled(library, feed, seat.input);
    const step = stepFor(library, seat.input.width);
    let read = 0;
    let made = 0;
    return {
      turn(turn, clock) {
        for (const ids of batchesOf(feed.drawsOf(turn))) {
          read += step(map, feed, ids, clock);
          made += ids.length;
        }
      },
      answer: () => [map.size, read + sumOver(map.values()) - made],
    };
  };

export function callJob(brief: Brief, method: 'get' | 'increment'): Job<Keys> {
  const start = calling(() => (method === 'get' ? getEach : incrementEach), brief.reused);
  return { ...jobOf(brief, TURNS * CALLS_IN_TURN, start), expected: ({ range }) => [range, range] };
}

/** One more way for an `increment` job. */
export const slicesWay = (entrant: Entrant): ScriptWay<Keys> =>
  wayOf(entrant, 1, calling(incrementSlices), ', slices');

function readEntries(map: Table, most: number): number {
  let sum = 0;
  let count = 0;
  for (const [key, value] of map) {
    sum += (key as string).length + (value as number);
    if (++count > most) break;
  }
  return sum;
}

export function iterateJob(brief: Brief): Job<Keys> {
  const start: Start = (library, seat) => {
    const map = filled(library, new Feed(seat), seat.input);
    let sum = 0;
    return {
      turn(_, clock) {
        // The collection before each pass can make V8 drop an iterator's compiled code.
        readEntries(map, WARMING.entries);
        clock.start();
        sum = readEntries(map, seat.input.range);
        clock.stop(seat.input.range);
      },
      answer: () => [sum],
    };
  };
  const expected = ({ range, width }: Keys) => [range * (width + 1)];
  return { ...jobOf(brief, undefined, start), turns: 1, expected };
}

/** Overwrites or reads string values of 10 KB. */
export function longValueJob(brief: Brief, method: 'get' | 'set'): Job<Keys> {
  const start: Start = (library, seat) => {
    const feed = new Feed(seat);
    const map = library.open({ key: 'string', value: 'string' });
    const source = Buffer.alloc(2 * VALUE_BYTES, 'Values of every length are copied in and out. ');
    // Successive values differ, since a table may skip a write that changes nothing.
    let made = 0;
    const nextValue = () => {
      const at = made++ % VALUE_BYTES;
      return source.toString('latin1', at, at + VALUE_BYTES);
    };
    for (let i = 0; i < WARMING.values / seat.divisor; i++) {
      const key = feed.key(i % seat.input.range);
      map.set(key, nextValue()).get(key);
    }
    let wrong = 0;
    return {
      turn(turn, clock) {
        for (const ids of batchesOf(feed.drawsOf(turn), 50)) {
          const keys = feed.keys(ids);
          const values = keys.map(nextValue);
          clock.start();
          for (let i = 0; i < keys.length; i++) {
            if (method === 'set') map.set(keys[i], values[i]);
            // Reading a character makes V8 join a string that was built from pieces.
            else wrong += +!((map.get(keys[i]) as string).charCodeAt(VALUE_BYTES - 1) > 0);
          }
          clock.stop(keys.length * VALUE_BYTES);
          if (method === 'set') wrong += +(map.get(keys[keys.length - 1]) !== values.at(-1));
        }
      },
      answer: () => [map.size, wrong],
    };
  };
  return {
    ...jobOf(brief, TURNS * 1000, start),
    items: 'bytes',
    expected: ({ range }) => [range, 0],
  };
}
