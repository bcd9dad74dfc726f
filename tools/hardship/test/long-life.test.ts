/** Reaches into the arena, to age it by four thousand million operations. */
import { Arena } from '@threadhash/shared-mem';
import { auditAtRest } from '@threadhash/testkit';
import { expect, test } from 'vitest';
import * as at from '../../../packages/shared-mem/src/memory/offsets';
import { firstSlot, nextSlot } from '../../../packages/shared-mem/src/threads/slots';
import { forEachTable, sized } from './support/cases.mjs';
import { MiB, STRINGS } from './support/data.mjs';
import { Lane } from './support/lane.mjs';
import { feignDeath, run, sharedWords } from './support/threads.mjs';

const THREADS = 2;
const MARGIN = 20;
/** Private to the counter: the first shard's place in a table's block, and the words of a shard. */
const [FIRST_SHARD, NEXT_SHARD, SHARD_VALUE] = [5, 2, 16];
/** Private to questions: the word of a slot that numbers them. */
const QUESTION = 8;

function listFrom(first, next) {
  const items = [];
  for (let item = first; item !== 0; item = next(item)) items.push(item);
  return items;
}

/** Moves all but the last of `addresses` to `value`, and the last so that their sum stays. */
function shiftKeepingSum(words, addresses, value) {
  for (const address of addresses.slice(0, -1)) {
    words[addresses.at(-1)] += words[address] - value;
    words[address] = value;
  }
}

function age(map, wrap) {
  const { lease } = map.arena;
  const words = lease.cover();
  const value = wrap - MARGIN;
  const slots = listFrom(firstSlot(lease), (slot) => nextSlot(lease, slot));
  const shards = listFrom(words[map.handle.block + FIRST_SHARD], (s) => words[s + NEXT_SHARD]);
  const [inUse, sizes] = [slots.map((s) => s + at.IN_USE), shards.map((s) => s + SHARD_VALUE)];
  for (const slot of slots) {
    expect(words[slot + at.RING_HEAD]).toBe(words[slot + at.RING_TAIL]);
    const counters = [at.RING_HEAD, at.RING_SEALED, at.RING_TAIL, at.FREED, at.ANNOUNCEMENTS];
    for (const counter of [...counters, at.SERIAL, QUESTION]) words[slot + counter] = value;
  }
  for (let stamp = at.CURSORS + 1; stamp < at.NO_SLOT; stamp += 2) words[stamp] = value;
  words[at.TOTAL_FREED] = value;
  words[at.REQUESTS] = wrap - 1;
  words[at.WAKINGS] = wrap - 1;
  shiftKeepingSum(words, inUse, value);
  // A shard's additions and removals move together, which keeps their difference.
  for (const added of sizes) {
    words[added + 1] += value - words[added];
    words[added] = value;
  }
  return () => slots.filter((slot) => ((words[slot + at.FREED] - wrap) | 0) > 0).length;
}

forEachTable((table) => {
  test.each([2 ** 31, 2 ** 32])('threads go on as counters pass %d', async (wrap) => {
    const writes = sized(5000, 500_000);
    const tuning = { firstEra: wrap - MARGIN, retireBatch: 8, poolWords: 64, poison: true };
    const arena = new Arena({ tuning, backing: table.backing });
    const map = table.newMap({ ...STRINGS, arena, lockTimeoutMs: 60_000 });
    // Gives each worker a slot and a shard to inherit, and leaves one over.
    const ids = Array.from({ length: THREADS + 1 }, (_, n) => feignDeath(map.set(`old ${n}`, '')));
    for (const id of ids) map.recover(id);
    map.stats();
    const slotsPastWrap = age(map, wrap);

    const meeting = { arrivals: sharedWords(1), parties: THREADS };
    const lanes = Array.from(
      { length: THREADS },
      (_, name) => new Lane({ name, keys: 600, longest: 600, done: sharedWords(1) }),
    );
    await Promise.all(lanes.map((lane) => run('writeLane', table, map, { lane, writes, meeting })));
    expect(slotsPastWrap()).toBeGreaterThanOrEqual(THREADS);
    for (const lane of lanes) expect(lane.findWrongKey(map)).toBeUndefined();
    expect(map.get('total')).toBe(String(THREADS * writes));
    expect(map.size).toBe([...map].length);
    expect(map.stats().bytesCommitted).toBeLessThan(3 * MiB);
    auditAtRest([map]);
  });
});
