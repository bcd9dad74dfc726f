/** The scheduler stops threads at `Atomics` calls. These trials stop one between any two statements. */
import { isDeepStrictEqual } from 'node:util';
import { expect, test } from 'vitest';
import { auditAtRest, settings } from '../dist/index.js';
import { Random } from '../src/random';
import { cuttableCopy, distOf, isCutShort, killAt, overflowAt, VICTIM_ID } from './cuttable.mjs';

const SMALL_SPINES = { rootSize: 2, spineSize: 4 };
const TABLES = [
  ['flat', 'Flat', { pageEntries: 2 }],
  ['lf-hashset', 'LockFree', {}],
  ['lf-hashset', 'LockFree', { bucket: 'listBucket' }],
  ['wf-hashset', 'WaitFree', {}],
  ['wf-hashset', 'WaitFree', { fastPathAttempts: 0 }],
  ['wf-hashset', 'WaitFree', { fastPathAttempts: 0, bucket: 'arrayBucket' }],
  ['wf-spine', 'Spine', SMALL_SPINES],
  ['wf-spine', 'Spine', { ...SMALL_SPINES, fastPathAttempts: 0 }],
  ['split-order', 'SplitOrder', {}],
  ['hopscotch', 'Hopscotch', { splitAbove: 4, lockTimeoutMs: 0 }],
];
const FATES = [
  { name: 'a stack overflow', cut: overflowAt, within: 500, goesOn: true },
  { name: 'a kill', cut: killAt, within: 2000 },
  { name: 'a kill and recovery', cut: killAt, within: 2000, isRecovered: true },
  { name: 'a kill that microtasks outlive', cut: killAt, within: 2000, goesOn: true },
];
const KEYS = 16;
/** Two copies of the longest value, and the small blocks of one write. */
const STRANDED_BYTES = 8192;

/** The survivor's table and the victim's. */
function openTwice(random, exports, [name, prefix, options], isMap) {
  const tuning = {
    retireBatch: random.pick([1, 2, 8]),
    poolWords: random.pick([0, 16, 256]),
    firstEra: random.pick([1, 2 ** 32 - 20]),
    growthBytes: 2048,
    poison: true,
  };
  const className = prefix + (isMap ? 'Map' : 'Set');
  const bucketOf = (from) => options.bucket && { bucket: from[options.bucket] };
  const table = new exports[className]({
    ...(isMap ? { key: 'string', value: 'string' } : { key: 'int32' }),
    ...options,
    ...bucketOf(exports),
    seed: random.below(2 ** 30),
    arena: new exports.Arena({ maxBytes: 2 ** 20, tuning }),
  });
  const copy = cuttableCopy(name);
  return [table, copy[className].attach(table.handle, bucketOf(copy))];
}

/** A call that works on a table and on the built-in that models it. */
function randomStep(random, isMap, index = random.below(KEYS), kind = random.below(11)) {
  const key = isMap ? `a key that needs a blob, ${index}` : index;
  const value = `${random.below(1000)}`.padEnd(random.below(7) === 0 ? 3000 : random.below(40));
  if (kind < 6) return (table) => (isMap ? table.set(key, value) : table.add(key));
  if (kind < 9) return (table) => table.delete(key);
  return kind === 9 ? (table) => [table.has(key), table.release?.()] : (table) => table.stats?.();
}

function trial(random, exports, row) {
  const isMap = random.below(2) === 0;
  const fate = random.pick(FATES);
  const [survivor, victim] = openTwice(random, exports, row, isMap);
  const copyOf = (table) => (isMap ? new Map(table) : new Set(table));
  let model = copyOf([]);
  function run(tables, steps) {
    for (let left = steps; left > 0; left--) {
      const step = randomStep(random, isMap);
      step(random.pick(tables));
      step(model);
    }
  }

  run([survivor, victim, victim], random.below(25));
  const fails = fate.cut(1 + random.below(fate.within));
  let before = model;
  for (let isCut = false; !isCut; ) {
    const step = randomStep(random, isMap);
    before = copyOf(model);
    step(model);
    isCut = isCutShort(fails, () => step(victim));
  }
  // Locks are let go only by recovery, or when the lease ends.
  const hasLocks = 'lockTimeoutMs' in row[2];
  if (fate.isRecovered || (hasLocks && !fate.goesOn)) survivor.recover(VICTIM_ID);
  if (fate.goesOn && (hasLocks || random.below(3) === 0)) victim.release();
  const living = fate.goesOn ? [survivor, victim] : [survivor];
  // An announced write is settled by the next change at the latest.
  for (const kind of [6, 0, 6]) randomStep(random, isMap, KEYS, kind)(random.pick(living));
  if (isDeepStrictEqual(copyOf(survivor), before)) model = before;
  expect(copyOf(survivor), fate.name).toEqual(model);
  run(living, 40);
  for (const table of living) expect(copyOf(table), fate.name).toEqual(model);
  expect(Math.abs(survivor.size - model.size), fate.name).toBeLessThanOrEqual(1);
  auditAtRest([survivor], STRANDED_BYTES);
}

/** `hasMore` is given one table's trials so far, and the milliseconds if all tables took as long. */
export function testCutsShort(hasMore) {
  test.each(TABLES)('a call that is cut short is whole or absent: %s, %s, %j', async (...row) => {
    const exports = await import(new URL('index.js', distOf(row[0])).href);
    const start = performance.now();
    for (let trials = 0; hasMore(trials, (performance.now() - start) * TABLES.length); trials++) {
      try {
        trial(new Random(settings.seed * 2 ** 20 + trials), exports, row);
      } catch (cause) {
        throw new Error(`Trial ${trials} with THREADHASH_SEED=${settings.seed}`, { cause });
      }
      // Ends the leases, so that the arenas can be collected.
      await new Promise(setImmediate);
    }
  });
}
