// One thread makes a map of strings from the bytes of a file that is already in memory.
import { CHECKOUT, importBuilt } from './entrants';
import type { Job, Runner, ScriptWay, Seat } from './job';
import { Feed, type Keys, makeKeys } from './keys';

const ENTRIES = 1_000_000;
const CHECKED_ONE_IN = 97;

type Loaded = ReadonlyMap<string, string>;

interface Format {
  save(keys: string[], values: string[]): Buffer;
  load(bytes: Buffer): Loaded;
}

const json: Format = {
  save: (keys, values) => Buffer.from(JSON.stringify(keys.map((key, id) => [key, values[id]]))),
  load: (bytes) => new Map(JSON.parse(bytes.toString())),
};

async function flatFormat(): Promise<Format> {
  const { FlatMap } = await importBuilt(CHECKOUT, 'packages/flat/dist/index.js');
  return {
    save(keys, values) {
      const map = new FlatMap({ key: 'string', value: 'string', capacity: keys.length });
      for (const [id, key] of keys.entries()) map.set(key, values[id]);
      return Buffer.concat([...map.save()]);
    },
    load: (bytes) => FlatMap.load(bytes),
  };
}

const valueFor = (id: number): string => `customer number ${id}`;

function runnerOf(format: Format, seat: Seat<Keys>): Runner {
  const feed = new Feed(seat);
  const { range, draws } = seat.input;
  const bytes = format.save(feed.keys(draws) as string[], Array.from(draws, valueFor));
  let map: Loaded = new Map();
  return {
    open() {
      map = new Map();
    },
    turn(_, clock) {
      clock.start();
      map = format.load(bytes);
      clock.stop(range);
    },
    answer() {
      let wrong = 0;
      for (let id = 0; id < range; id += CHECKED_ONE_IN) {
        wrong += +(map.get(feed.key(id) as string) !== valueFor(id));
      }
      return [map.size, wrong];
    },
  };
}

const ways: ScriptWay<Keys>[] = [
  {
    name: 'Map from JSON',
    threads: 1,
    origin: 'JavaScript',
    start: (seat) => runnerOf(json, seat),
  },
  {
    name: 'FlatMap.load',
    threads: 1,
    origin: 'threadhash',
    start: async (seat) => runnerOf(await flatFormat(), seat),
  },
];

export const loadJob: Job<Keys> = {
  id: 'load',
  section: 'stores',
  title: 'Load a million string entries',
  items: 'entries',
  turns: 1,
  passes: 2,
  input: ({ divisor }) => makeKeys(divisor, 'uuid', ENTRIES),
  expected: ({ range }) => [range, 0],
  ways,
};
