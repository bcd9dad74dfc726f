/** The kit stops threads at a sample of `Atomics` calls. These stop them at every store and call. */
import { blocksOf } from '@threadhash/collection';
import { auditAtRest } from '@threadhash/testkit';
import { describe, expect, test } from 'vitest';
import { SHAPES } from '../../../tools/testkit/src/tables/shapes';
import { crashImages } from '../../shared-mem/test/crash-images';
import { Arena, HopscotchMap, HopscotchSet, LockTimeoutError } from '../dist/index.js';
import { displacementIn, lowestOf, tiny } from './scenarios';
import { overflowingAt, range } from './spy';

const seed = 1;
const WRITER = 1_000_001;
const REPAIRER = 1_000_002;
/** One small segment or directory. */
const STRANDED_BYTES = 1536;

/** A table of the shape, and a way to write to it and read it in small numbers. */
function dressed(shape, handle?) {
  const { options, key, value } = SHAPES[shape];
  const Table = value ? HopscotchMap : HopscotchSet;
  const tuning = { retireBatch: 1, poolWords: 0, poison: true };
  const fresh = () => {
    const arena = new Arena({ maxBytes: 1 << 15, tuning });
    return new Table({ ...options, ...tiny, seed, locks: 4, lockTimeoutMs: 0, arena });
  };
  const table = handle ? Table.attach(handle) : fresh();
  const spell = (stored) => (value ? value.read(stored) : 0);
  return {
    table,
    put: (n, to = 1) =>
      value ? table.set(key.write(n), value.write(to)) : table.add(key.write(n)),
    delete: (n) => table.delete(key.write(n)),
    has: (n) => table.has(key.write(n)),
    contents: () => [...table.entries()].map(([k, v]) => `${key.read(k)}:${spell(v)}`).join(),
  };
}

function countBlocks({ table }) {
  let count = 0;
  blocksOf(table, () => count++);
  return count;
}

/** Picks out the first step that changes the number of segments. */
function untilResize(shape, first, step) {
  const twin = dressed(shape);
  first(twin);
  const blocks = countBlocks(twin);
  let count = 0;
  while (countBlocks(twin) === blocks) step(twin, count++);
  return {
    prepare(it) {
      first(it);
      for (const n of range(count - 1)) step(it, n);
    },
    write: (it) => step(it, count - 1),
  };
}

const putAll = (keys) => (it) => {
  for (const n of keys) it.put(n);
};

const WRITES = {
  displacement(shape) {
    const { first, others } = displacementIn(shape, seed);
    return { prepare: putAll(others), write: (it) => it.put(first) };
  },
  spill(shape) {
    const [first, ...others] = lowestOf(shape, seed, 80_000, 41);
    return { prepare: putAll(others), write: (it) => it.put(first) };
  },
  overwrite: () => ({ prepare: putAll([0, 1]), write: (it) => it.put(0, 2) }),
  split: (shape) => untilResize(shape, putAll([100]), (it, n) => it.put(n)),
  merge: (shape) => untilResize(shape, putAll(range(10)), (it, n) => it.delete(n)),
};

describe.each([
  ['displacement', 'int32 set'],
  ['displacement', 'int64 map'],
  ['spill', 'int32 map'],
  ['overwrite', 'int64 map'],
  ['split', 'int32 set'],
  ['merge', 'int32 set'],
])('a %s in an %s', (name, shape) => {
  const { prepare, write } = WRITES[name](shape);

  function prepared() {
    const it = dressed(shape);
    prepare(it);
    return it;
  }

  const twin = prepared();
  const before = twin.contents();
  write(twin);
  const after = twin.contents();

  /** Lookups see the write whole or absent, the repair keeps what they saw, and no copy lingers. */
  function expectWhole(it, ...dead) {
    const seen = it.contents();
    expect([before, after]).toContain(seen);
    for (const id of dead) it.table.recover(id);
    const keys = seen.split(',').map((entry) => Number.parseInt(entry, 10));
    for (const n of keys) it.put(n + 1e6).delete(SHAPES[shape].key.write(n + 1e6));
    expect(it.contents()).toBe(seen);
    expect(keys.filter((n) => !(it.has(n) && it.delete(n)))).toEqual([]);
    expect(it.contents()).toBe('');
    auditAtRest([it.table], Math.max(dead.length, 1) * STRANDED_BYTES);
    return seen;
  }

  function imagesOfWrite(plain) {
    const it = prepared();
    return crashImages(it.table, WRITER, () => write(it), { plain });
  }

  test('is whole or absent after a death at any store, plain or atomic', () => {
    const outcomes = imagesOfWrite(true).map((image) => expectWhole(dressed(shape, image), WRITER));
    expect(new Set(outcomes)).toEqual(new Set([before, after]));
  });

  test('and after a second death, in the repair', () => {
    const images = imagesOfWrite(false);
    // A resize has many steps, most of them the allocator's.
    for (const image of images.filter((_, step) => step % Math.ceil(images.length / 16) === 0)) {
      const it = dressed(shape, image);
      it.table.recover(WRITER);
      for (const second of crashImages(it.table, REPAIRER, () => it.table.reserve(0))) {
        expectWhole(dressed(shape, second), REPAIRER, WRITER);
      }
    }
  });

  test('and after a stack overflow at any step', () => {
    const outcomes = new Set();
    for (let step = 0, overflowed = true; overflowed; step++) {
      const it = prepared();
      overflowed = overflowingAt(step, () => write(it));
      outcomes.add(expectWhole(it));
    }
    expect(outcomes).toEqual(new Set([before, after]));
  });
});

test("a dead thread's lock times writers out until recovery, and holds up no lookup", () => {
  const { table } = dressed('int32 map');
  table.set(1, 2);
  // The last atomic write is the unlock.
  const map = HopscotchMap.attach(crashImages(table, WRITER, () => table.set(1, 3)).at(-2));
  expect(() => map.set(1, 4)).toThrow(new LockTimeoutError(0, WRITER));
  expect(() => map.clear()).toThrow(LockTimeoutError);
  expect([map.has(1), map.get(1), map.tryAdd(1, 5), [...map]]).toEqual([true, 3, false, [[1, 3]]]);
  map.recover(WRITER);
  expect(map.swap(1, 4)).toBe(3);
});
