import { Arena } from '@threadhash/shared-mem';
import { auditAtRest } from '@threadhash/testkit';
import { expect, test } from 'vitest';
import { forEachTable, forEachVariant, isFull, report, sized } from './support/cases.mjs';
import {
  BLOBS,
  firstFailure,
  INT32,
  INTEGERS,
  KiB,
  MiB,
  repeat,
  STRINGS,
  scatter,
  textOf,
  untilFull,
} from './support/data.mjs';
import { feignDeath, nextMessage, run, sharedWords, start } from './support/threads.mjs';

const fillUp = (map, from = 0) => untilFull((n) => map.tryAdd(from + n, n));

(isFull ? forEachVariant : forEachTable)((table) => {
  function filled(maxBytes) {
    const map = table.newMap({ ...INTEGERS, maxBytes });
    return [map, fillUp(map)];
  }

  // Memory then runs out before, in and after a resize.
  test.each(['set', 'map'])('at any maxBytes a %s loses nothing, and makes room', (shape) => {
    repeat(sized(5, 60), (step) => {
      const maxBytes = Math.round(16 * KiB * sized(1.37, 1.07) ** step);
      const isSet = shape === 'set';
      const map = isSet
        ? table.newSet({ ...INT32, maxBytes })
        : table.newMap({ ...INTEGERS, maxBytes });
      const count = fillUp(map);
      const take = (n) => (isSet ? map.delete(n) : map.take(n) === n);
      const where = `${count} keys in ${maxBytes} B`;
      expect([map.size, [...map].length], where).toEqual([count, count]);
      const deletes = (first) => firstFailure(count, (n) => n % 2 !== first || take(n));
      expect(deletes(0), where).toBeUndefined();
      const added = fillUp(map, count);
      expect(added, where).toBeGreaterThan(count / 8);
      expect(deletes(1), where).toBeUndefined();
      repeat(added, (n) => map.delete(count + n));
      expect(map.size, where).toBe(0);
      expect(fillUp(map), where).toBeGreaterThan(count / 2);
      auditAtRest([map]);
    });
  });

  test('a full table goes on taking one key for another', () => {
    const [map, count] = filled(128 * KiB);
    // A hopscotch segment that fills up is rebuilt beside itself, which needs a gap of its own size.
    const spare = count >> (table.name === 'hopscotch' ? 1 : 2);
    repeat(spare, (n) => map.delete(n));
    repeat(sized(2, 50) * count, (n) => map.set(count + n, n).delete(spare + n));
    expect(map.size).toBe(count - spare);
  });

  test.runIf(table.shrinks)('a table that filled its arena gives it back', () => {
    for (const maxBytes of sized([600 * KiB], [MiB, 3 * MiB, 16 * MiB, 22 * MiB])) {
      const [map, count] = filled(maxBytes);
      const peak = map.stats();
      repeat(count, (n) => n % 100 === 0 || map.delete(n));
      const left = map.stats();
      report(table, `full at ${count} keys, ${peak.bytesInUse} B fell to ${left.bytesInUse} B`);
      // The keys that are left may leave no gap for a smaller array. Each bucket of `arrayBucket`,
      // of which there is one for 1.5 entries of capacity, then keeps its FSet object of 16 bytes.
      const objectBytes = table.name === 'lf-hashset/array' ? (left.capacity / 1.5) * 16 : 0;
      expect(left.bytesInUse - objectBytes).toBeLessThan(peak.bytesInUse / 3);
      map.clear();
      expect(map.stats().capacity).toBeLessThan(peak.capacity / 10);
    }
  });

  test('a refused value or reserve leaves room for what fits', () => {
    const maxBytes = 256 * KiB;
    const map = table.newMap({ ...BLOBS, maxBytes });
    const add = (n) => map.set(n, new Uint8Array(scatter(n, 200)));
    const fits = untilFull(add);
    repeat(fits, (n) => n % 8 === 0 || map.delete(n));
    expect(untilFull(() => map.set(-1, new Uint8Array(maxBytes / 2)), 1)).toBe(0);
    untilFull(() => map.reserve(maxBytes), 1);
    expect(untilFull(add)).toBeGreaterThan(0.8 * fits);
    map.clear();
    // Blocks never move, so the few that an empty table keeps still divide the arena.
    expect(map.set(-1, new Uint8Array(maxBytes / 32)).size).toBe(1);
    auditAtRest([map]);
  });

  test('the gaps that deleted values leave take as many again', () => {
    for (const kept of sized([4], [2, 4, 8, 32, 100])) {
      const map = table.newMap({ ...BLOBS, maxBytes: sized(256 * KiB, 8 * MiB) });
      const add = (n) => map.set(n, new Uint8Array(scatter(n, 200)));
      const fits = untilFull(add);
      repeat(fits, (n) => n % kept === 0 || map.delete(n));
      untilFull((n) => add(fits + n));
      expect(map.size / fits, `one in ${kept} kept`).toBeGreaterThan(0.9);
    }
  });

  test('a table in an arena that another has filled still reads, deletes and clears', () => {
    const arena = new Arena({ maxBytes: 256 * KiB, backing: table.backing });
    const [map, hog] = [table.newMap({ ...INTEGERS, arena }), table.newMap({ ...BLOBS, arena })];
    repeat(2000, (n) => map.set(n, n));
    untilFull((n) => hog.set(n, new Uint8Array(100)));
    untilFull((n) => hog.set(-n - 1, new Uint8Array(0)));
    const others = [];
    untilFull(() => others.push(table.newSet({ arena })));
    expect(firstFailure(1000, (n) => map.take(n) === n)).toBeUndefined();
    map.clear();
    expect([...map]).toEqual([]);
    auditAtRest([map, hog, ...others]);
  });

  test('a full table that a dead thread pins can be cleared', () => {
    const [map, count] = filled(256 * KiB);
    const id = feignDeath(map);
    map.clear();
    expect([...map]).toEqual([]);
    map.recover(id);
    expect(fillUp(map)).toBeGreaterThan(count / 2);
  });

  test('deletes that a pin stops say so, and keep no new thread from reading', () => {
    const [map, count] = filled(256 * KiB);
    const pinner = feignDeath(map);
    const deleted = untilFull((n) => map.delete(n), count);
    report(table, `${deleted} of ${count} keys could be deleted under a pin`);
    if (deleted < count) expect(() => map.delete(deleted)).toThrow(`(id ${pinner})`);
    const readers = [feignDeath(map), feignDeath(map)];
    expect([...map].length).toBe(count - deleted);
    for (const id of [pinner, ...readers]) map.recover(id);
    repeat(count, (n) => map.delete(n));
    expect(map.size).toBe(0);
    auditAtRest([map]);
  });

  test('threads that come to a full table never take the room that deletes need', () => {
    const [map, count] = filled(256 * KiB);
    const ids = [];
    untilFull(() => ids.push(feignDeath(map)));
    report(table, `${ids.length} threads at once could use a full arena of 256 KiB`);
    // In WebAssembly memory each thread takes scratch space as well.
    expect(ids.length).toBeGreaterThan(table.backing === 'wasm' ? 2 : 4);
    for (const id of ids) map.recover(id);
    expect(firstFailure(count, (n) => map.take(n) === n)).toBeUndefined();
  });
});

forEachTable((table) => {
  const names = ['a', 'b', 'c'];
  async function fillTogether(map, length, most) {
    const meeting = { arrivals: sharedWords(1), parties: names.length };
    const counts = await Promise.all(
      names.map((name) => run('fillWith', table, map, { name, length, most, meeting })),
    );
    for (const [index, name] of names.entries()) {
      const holds = (n) => map.get(`${name} ${n}`) === textOf(n, length);
      expect(firstFailure(counts[index], holds)).toBeUndefined();
    }
    expect(map.size).toBe(counts[0] + counts[1] + counts[2]);
    return counts;
  }

  test('threads that fill an arena together each get the error, and lose nothing', async () => {
    for (let round = 0; round < sized(1, 20); round++) {
      const map = table.newMap({ ...STRINGS, maxBytes: Math.round(MiB * 1.1 ** round) });
      await fillTogether(map, 10);
      expect(map.stats().bytesInUse).toBeGreaterThan(map.stats().maxBytes / 2);
      auditAtRest([map]);
      map.clear();
      expect(map.set('room', 'again').size).toBe(1);
    }
  });

  const eachBacking = test.each(
    table.backing ? [table.backing] : sized(['buffer'], ['buffer', 'wasm']),
  );
  eachBacking('racing growths of a %s all reach a reader that never yields', async (backing) => {
    const [keys, length] = [sized(300, 10_000), 2000];
    const arena = new Arena({ backing, tuning: { growthBytes: 64 } });
    const map = table.newMap({ ...STRINGS, arena, lockTimeoutMs: 60_000 });
    const follower = start('follow', table, map, { keys, length, name: names[0] });
    await nextMessage(follower);
    const [counts] = await Promise.all([fillTogether(map, length, keys), nextMessage(follower)]);
    expect(counts).toEqual([keys, keys, keys]);
  });
});
