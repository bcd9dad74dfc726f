import { once } from 'node:events';
import { createReadStream, readFileSync } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { describe, expect, onTestFinished, test } from 'vitest';
import { SAMPLES } from './samples.mjs';
import { assertHolds, bytesOf, fileOf, framesOf, SMALL, TABLES } from './support.mjs';

const LockFreeMap = TABLES.find(({ name }) => name === 'lf-hashset').Map;
const entriesUpTo = (length) => Array.from({ length }, (_, n) => [`key ${n}`, n]);
const COUNTS = { ...SMALL, key: 'string', value: 'int32' };

describe.each(TABLES)('$name', (table) => {
  test('opens the files of format version 1, and every algorithm loads what it then saves', () => {
    for (const { file, shape, contents, extras } of SAMPLES) {
      const loaded = table[shape].load(readFileSync(file), { ...SMALL, ...extras });
      assertHolds(loaded, shape, contents);
      const saved = bytesOf(loaded);
      for (const other of TABLES) {
        assertHolds(other[shape].load(saved, { ...SMALL, ...extras }), shape, contents);
      }
    }
  });

  test('loads many chunks in the order of its own hashes', () => {
    const entries = entriesUpTo(15_000);
    const map = new table.Map(entries, { ...COUNTS, seed: 1 });
    const loaded = table.Map.load(map.save(), { ...SMALL, seed: 1 });
    expect(loaded.size).toBe(entries.length);
    expect(entries.filter(([key, value]) => loaded.get(key) !== value)).toEqual([]);
  });

  test("the hash is not saved: a user's may be dropped or added", () => {
    const entries = entriesUpTo(50);
    const hashed = new table.Map(entries, { ...COUNTS, hash: (key) => Number(key.slice(4)) });
    const plain = table.Map.load(hashed.save(), SMALL);
    const rehashed = table.Map.load(plain.save(), { ...SMALL, hash: (key) => -key.slice(4) });
    for (const map of [plain, rehashed]) {
      expect(entries.map(([key]) => [key, map.get(key)])).toEqual(entries);
    }
  });

  test('a key present throughout is saved once, while another thread grows and shrinks the table', async () => {
    const stable = entriesUpTo(8000);
    const map = new table.Map(stable, { ...COUNTS, maxBytes: 256 << 20 });
    const workerData = { name: table.name, handle: map.handle };
    const worker = new Worker(new URL('./churn.mjs', import.meta.url), { workerData });
    await once(worker, 'message');
    const chunks = [];
    for (const chunk of map.save()) {
      chunks.push(chunk);
      await once(worker, 'message');
    }
    await worker.terminate();
    const loaded = LockFreeMap.load(chunks, SMALL);
    expect(stable.filter(([key, value]) => loaded.get(key) !== value)).toEqual([]);
    const blocks = framesOf(Buffer.concat(chunks)).slice(1);
    expect(blocks.reduce((sum, { count }) => sum + count, 0)).toBe(loaded.size);
  });
});

test('the bytes are those that the page on the format describes', () => {
  for (const { shape, contents, options } of SAMPLES) {
    const saved = bytesOf(new TABLES[0][shape](contents, { ...SMALL, ...options }));
    expect(fileOf(framesOf(saved)).equals(saved)).toBe(true);
  }
});

test('a loaded table has the saved types, and is of the class that loaded it', () => {
  class Counts extends LockFreeMap {}
  const loaded = Counts.load(new LockFreeMap(COUNTS).save(), SMALL);
  expect(loaded).toBeInstanceOf(Counts);
  expect(() => loaded.set(1, 1)).toThrow("'string'");
  expect(() => loaded.set('a', 0.5)).toThrow("'int32'");
});

test('chunks may be cut anywhere, be empty, and reuse one shared buffer', () => {
  const { file, contents } = SAMPLES.find(({ name }) => name === 'primitive-map');
  const saved = readFileSync(file);
  function* cut(length) {
    const reused = new Uint8Array(new SharedArrayBuffer(length + 1), 1);
    for (let at = 0; at < saved.length; at += length) {
      yield reused.subarray(0, saved.copy(reused, 0, at, at + length));
      yield reused.subarray(0, 0);
    }
  }
  for (const length of [1, 3, 16, 21, 1000]) {
    assertHolds(LockFreeMap.load(cut(length), SMALL), 'Map', contents);
  }
  assertHolds(LockFreeMap.load(new Uint8Array(saved).buffer, SMALL), 'Map', contents);
});

test('goes through a file, whole or as a stream', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'threadhash-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const path = join(folder, 'saved');
  const entries = entriesUpTo(10_000);
  await writeFile(path, new LockFreeMap(entries, COUNTS).save());
  assertHolds(LockFreeMap.load(await readFile(path), SMALL), 'Map', entries);
  assertHolds(await LockFreeMap.load(createReadStream(path), SMALL), 'Map', entries);
  const cutShort = LockFreeMap.load(createReadStream(path, { end: 99_999 }), SMALL);
  await expect(cutShort).rejects.toThrow('truncated: the data ends early, after 100000 bytes');
});

test('chunks are small, and none holds a key that this thread deleted before asking for it', () => {
  const entries = Array.from({ length: 3000 }, (_, n) => [n % 2 ? n : `${n}`, 'v'.repeat(1000)]);
  const map = new LockFreeMap(entries, SMALL);
  const whole = [...map.save()];
  expect(Math.max(...whole.map(({ length }) => length))).toBeLessThan(1 << 19);
  const saving = map.save();
  const early = [saving.next().value, saving.next().value];
  map.clear();
  expect(framesOf(Buffer.concat([...early, ...saving])).length).toBe(
    framesOf(Buffer.concat(early)).length + 1,
  );
});

test('keeps values that are longer than a chunk', () => {
  const entries = ['x', '語', '\ud800'].map((unit) => [unit, unit.repeat(600_000)]);
  assertHolds(LockFreeMap.load(new LockFreeMap(entries).save()), 'Map', entries);
});
