// The tables that enter the jobs: this checkout's, those of a baseline, and the built-in ones.
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Origin } from '../results';
import { BOOST } from '../threads/driver';
import { keepFirst } from '../threads/garbage';
import type { NativeWay, Runner, ScriptWay, Seat, Settings } from './job';

export const CHECKOUT = fileURLToPath(new URL('../../..', import.meta.url));

/** Each package's directory, and how the names of its classes begin. */
export const PAPERS_TABLES = {
  'lf-hashset': 'LockFree',
  'wf-hashset': 'WaitFree',
  'wf-spine': 'Spine',
  'split-order': 'SplitOrder',
  hopscotch: 'Hopscotch',
  striped: 'Striped',
};
const TABLES = { flat: 'Flat', ...PAPERS_TABLES };
type Directory = keyof typeof TABLES;

export type Key = string | number;

/** What the jobs call on a set or a map. Each way calls only what its table has. */
export interface Table extends Map<Key, Key> {
  readonly handle?: unknown;
  add(key: Key): unknown;
  addMany(keys: Int32Array): unknown;
  increment(key: Key): unknown;
  incrementMany(keys: unknown): unknown;
}

export interface Library {
  /** A new table, or with a handle, the one that another thread made. */
  open(types: { key: string; value?: string }, handle?: unknown): Table;
  slices?(bytes: Uint8Array, starts: Int32Array): unknown;
}

export interface Entrant {
  name: string;
  origin: Origin;
  load(settings: Settings): Promise<Library>;
}

export const atBaseline = (name: string): string => `${name} at the baseline`;

export const importBuilt = (root: string, path: string) =>
  import(pathToFileURL(join(root, path)).href);
const importTable = (root: string, directory: Directory) =>
  importBuilt(root, `packages/${directory}/dist/index.js`);

const EXERCISE_ROUNDS = 600;
const EXERCISE_KEYS = {
  string: (n: number) => `key ${n}`,
  primitive: (n: number) => n + 0.5,
  int32: (n: number) => n,
};

/** Uses two algorithms and three key types, so that the front's call sites have seen several. */
async function exercise(root: string, directory: Directory): Promise<void> {
  for (const each of [directory === 'hopscotch' ? 'striped' : 'hopscotch', directory] as const) {
    const classes = await importTable(root, each);
    for (const [key, makeKey] of Object.entries(EXERCISE_KEYS)) {
      const value = key === 'primitive' ? key : 'int32';
      const map = keepFirst(
        `${each} map ${key}`,
        new classes[`${TABLES[each]}Map`]({ key, value }),
      );
      const set = keepFirst(`${each} set ${key}`, new classes[`${TABLES[each]}Set`]({ key }));
      for (let n = 0; n < EXERCISE_ROUNDS; n++) {
        map.set(makeKey(n), n).increment(makeKey(n >> 1));
        if (map.get(makeKey(n ^ 1)) === undefined) set.add(makeKey(n));
      }
    }
  }
}

/** A threadhash table. An `untyped` one is made with no `key` or `value` option. */
export function ours(
  directory: Directory,
  kind: 'Set' | 'Map',
  { untyped = false, baseline = false } = {},
): Entrant {
  const className = TABLES[directory] + kind;
  const name = untyped ? `${className}, default types` : className;
  return {
    name: baseline ? atBaseline(name) : name,
    origin: baseline ? 'baseline' : 'threadhash',
    async load(settings) {
      const root = baseline ? (settings.baseline as string) : CHECKOUT;
      if (settings.exercised) await exercise(root, directory);
      const { [className]: Class, slices } = await importTable(root, directory);
      const create = (types: object) => (untyped ? new Class() : new Class(types));
      return {
        open: (types, handle) => keepFirst('table', handle ? Class.attach(handle) : create(types)),
        slices,
      };
    },
  };
}

class CountingMap extends Map<Key, number> {
  increment(key: Key): void {
    this.set(key, (this.get(key) ?? 0) + 1);
  }
}

function builtIn(name: string, create: () => object): Entrant {
  const open = () => keepFirst('table', create() as Table);
  return { name, origin: 'JavaScript', load: async () => ({ open }) };
}

export const builtInSet = builtIn('Set', () => new Set());
export const builtInMap = builtIn('Map', () => new CountingMap());

export const boost: NativeWay = {
  name: 'Boost',
  origin: 'C++',
  threads: 2,
  program: { source: 'jobs', ...BOOST },
};

/** The way that runs `start` on an entrant. `manner` is added to its name. */
export function wayOf<Input>(
  { name, origin, load }: Entrant,
  threads: number,
  start: (library: Library, seat: Seat<Input>) => Runner,
  manner = '',
): ScriptWay<Input> {
  return {
    name: name + manner,
    origin,
    threads,
    start: async (seat) => start(await load(seat), seat),
  };
}
