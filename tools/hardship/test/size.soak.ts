import { expect, test } from 'vitest';
import { forEachTable, report } from './support/cases.mjs';
import { BLOBS, firstFailure, GiB, MiB, repeat } from './support/data.mjs';
import './size.test';

function nanosecondsOf(work) {
  const before = process.cpuUsage();
  work();
  return 1000 * process.cpuUsage(before).user;
}

forEachTable((table) => {
  test('more than 2^24 entries fit, and the bytes for each stay flat', () => {
    const set = table.newSet({ key: 'int32' });
    const bytes = [];
    let size = 0;
    for (const goal of [1e6, 2e6, 5e6, 1e7, 2 ** 24 + 1000]) {
      const [first, added] = [size, goal - size];
      const adding = nanosecondsOf(() => repeat(added, (n) => set.add(first + n))) / added;
      size = goal;
      const finding = nanosecondsOf(() => {
        expect(firstFailure(1e6, (n) => set.has(Math.floor((n * size) / 1e6)))).toBeUndefined();
      });
      bytes.push(set.stats().bytesInUse / size);
      const times = `${adding.toFixed(0)} ns to add, ${(finding / 1e6).toFixed(0)} ns to find`;
      report(table, `${size} keys: ${bytes.at(-1).toFixed(1)} B each, ${times}`);
    }
    expect([set.size, set.has(size)]).toEqual([size, false]);
    // Doubling alone makes the bytes for each key swing by up to two, and three in mid-resize.
    expect(Math.max(...bytes) / Math.min(...bytes)).toBeLessThan(3);
    let [count, sum] = [0, 0];
    for (const key of set) [count, sum] = [count + 1, sum + key];
    expect([count, sum]).toEqual([size, (size * (size - 1)) / 2]);
  });

  test('data beyond 2 GiB comes back, and clear frees it', () => {
    const blobs = table.newMap(BLOBS);
    const value = new Uint8Array(4 * MiB);
    const count = (2 * GiB) / value.length + 8;
    const stamped = (n) => value.fill(n, 0, 8).fill(n >> 8, -8);
    repeat(count, (n) => blobs.set(n, stamped(n)));
    expect(blobs.stats().bytesInUse).toBeGreaterThan(2 * GiB);
    const holds = (n) => Buffer.compare(blobs.get(n), stamped(n)) === 0;
    expect(firstFailure(count, holds)).toBeUndefined();

    const { bytesCommitted } = blobs.stats();
    blobs.clear();
    report(
      table,
      `${bytesCommitted} B committed, ${blobs.stats().bytesInUse} B in use after clear`,
    );
    expect(blobs.stats().bytesInUse).toBeLessThan(64 * MiB);
  });
});
