import { Arena } from '@threadhash/shared-mem';
import { auditAtRest } from '@threadhash/testkit';
import { expect, test } from 'vitest';
import { forEachBacking, forEachVariant } from './support/cases.mjs';
import { BLOBS, INT32, INTEGERS, KiB, MiB, repeat, STRINGS, untilFull } from './support/data.mjs';
import { Poller } from './support/jobs.mjs';
import { resultOf, sharedWords, start } from './support/threads.mjs';

const MAX_BYTES = 2 * MiB;
/** Does not fit beside a tenth of the last. */
const LOAD = 0.8125 * MAX_BYTES;

/** Lets the poller begin and end a whole round. */
async function afterItsCalls(control) {
  const enough = Atomics.load(control, Poller.calls) + 3;
  while (Atomics.load(control, Poller.calls) < enough) {
    await new Promise((resolve) => setTimeout(resolve, 1));
  }
}

const CALLS = {
  has: (table, key) => table.has(key),
  get: (table, key) => (table.get ?? table.has).call(table, key),
  delete: (table, key) => table.delete(key),
  size: (table) => table.size,
  keys: (table) => table.keys().next(),
  hasMany: (table, key) => table.hasMany([key]),
  deleteMany: (table, key) => table.deleteMany([key]),
};

forEachVariant((table) => {
  test('every kind of call notices that another thread needs room', () => {
    for (const keys of [0, 100]) {
      for (const [each, keyOf] of [
        [table.newSet(INT32), Number],
        [table.newMap(INTEGERS), Number],
        [table.newMap(STRINGS), String],
      ]) {
        repeat(keys, (n) => each.tryAdd(keyOf(n), keyOf(n)));
        const other = new Arena(undefined, each.arena.handle.memory).lease;
        const deaf = Object.keys(CALLS).filter((name) => {
          each.has(keyOf(-1));
          other.reclaim();
          expect(each.arena.lease.isCurrent()).toBe(false);
          CALLS[name](each, keyOf(-1));
          return !each.arena.lease.isCurrent();
        });
        expect(deaf, `${each.constructor.name} of ${keys} ${keyOf.name}s`).toEqual([]);
      }
    }
  });
});

forEachBacking((table) => {
  test('a thread that never yields, but goes on calling, holds no memory back', async () => {
    const control = sharedWords(Poller.words);
    const map = table.newMap({ ...BLOBS, maxBytes: MAX_BYTES, lockTimeoutMs: 60_000 });
    const finished = resultOf(start('poll', table, map, { control }));

    /** A write may fail once, which is how the poller learns that room is needed. */
    async function fill(length) {
      const [keys, value] = [Math.floor(LOAD / length), new Uint8Array(length)];
      const first = untilFull((key) => map.set(key, value), keys);
      await afterItsCalls(control);
      const rest = untilFull((n) => map.set(first + n, value), keys - first);
      return { keys, missing: keys - first - rest };
    }

    try {
      for (const length of [LOAD, 24 * KiB, 4 * KiB]) {
        for (const remover of ['poller', 'writer', 'poller']) {
          const { keys, missing } = await fill(length);
          expect(missing, `${length} bytes, emptied by the ${remover}`).toBe(0);
          if (remover === 'poller') Atomics.store(control, Poller.keysToTake, keys);
          else map.clear();
          await afterItsCalls(control);
        }
      }
    } finally {
      Atomics.store(control, Poller.isDone, 1);
      await finished;
    }
    auditAtRest([map]);
  });
});
