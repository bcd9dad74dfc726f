import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SAMPLES } from './samples.mjs';
import { assertHolds, bytesOf, fileOf, framesOf, SMALL, TABLES, words } from './support.mjs';

const lockFree = TABLES.find(({ name }) => name === 'lf-hashset');
const fileNamed = (wanted) => readFileSync(SAMPLES.find(({ name }) => name === wanted).file);

function failureOf(data, options = {}, Class = lockFree.Map) {
  try {
    Class.load(data, { ...SMALL, ...options });
  } catch (error) {
    return `${error.code ?? error.name}: ${error.message}`;
  }
  return 'loaded';
}

test('data that ends early, wherever, is called truncated', () => {
  const saved = fileNamed('int32-map');
  for (let length = 0; length < saved.length; length++) {
    expect(failureOf(saved.subarray(0, length))).toMatch(/^ERR_SAVED_TRUNCATED: .*truncated/);
  }
});

test('a changed bit in any byte is called damage', () => {
  const saved = fileNamed('int32-map');
  for (let at = 0; at < saved.length; at++) {
    const changed = Buffer.from(saved);
    changed[at] ^= 1 << (at % 8);
    const code = at < 8 ? 'FOREIGN' : at < 12 ? 'VERSION' : 'DAMAGED';
    expect(failureOf(changed)).toMatch(new RegExp(`^ERR_SAVED_${code}: .*damaged`));
  }
});

test('chunks that are lost, repeated, out of order or extra are called damage', () => {
  const entries = Array.from({ length: 600 }, (_, n) => [n, 'v'.repeat(1000)]);
  const [head, first, second, ...rest] = new lockFree.Map(entries, SMALL).save();
  for (const chunks of [
    [head, second, ...rest],
    [head, first, first, second, ...rest],
    [head, second, first, ...rest],
    [head, first, second, ...rest, Uint8Array.of(10)],
  ]) {
    expect(failureOf(chunks)).toMatch(/^ERR_SAVED_DAMAGED/);
  }
});

test('a newer version is named', () => {
  const newer = fileOf(framesOf(fileNamed('empty')), 2);
  expect(failureOf(newer)).toMatch(/^ERR_SAVED_VERSION: .*version 2.*newer release/);
});

test('a file that was converted to text, or is of another kind, is no saved table', () => {
  const saved = fileNamed('string-map');
  for (const text of [saved.toString(), saved.toString('base64'), '[["a",1]]']) {
    expect(failureOf(Buffer.from(text))).toMatch(/^ERR_SAVED_FOREIGN: .*not a saved table/);
  }
});

test.each([
  ['int32-set', {}, 'takes a saved map, but got a saved set'],
  ['int32-map', { key: 'string' }, "key type is 'int32', but load got 'string'"],
  ['int32-map', { value: 'json' }, "value type is 'int32', but load got 'json'"],
  ['codec-map', {}, 'has a key codec. Pass it too'],
  ['fixed-codec-map', { key: { encode() {}, decode() {} } }, "'codec(8)', but load got 'codec'"],
])('%s with the options %o is of other types', (name, options, message) => {
  const failure = failureOf(fileNamed(name), options);
  expect(failure).toMatch(/^ERR_SAVED_TYPES/);
  expect(failure).toContain(message);
});

test.each([
  ['table.bin', 'the string "table.bin"'],
  [Promise.resolve(), 'a promise. Await it first'],
  [['text'], 'Each chunk to load must be a Uint8Array'],
  [undefined, 'but got undefined'],
])('%o is not data to load', (data, message) => expect(failureOf(data)).toContain(message));

test.each(TABLES)('$name allocates nothing for a length that the data only claims', (table) => {
  const [header, block, end] = framesOf(fileNamed('int32-map'));
  const inflated = table.Map.load(fileOf([{ ...header, count: 50e6 }, block, end]));
  expect(inflated.stats().bytesInUse).toBeLessThan(1 << 16);
  const before = process.memoryUsage().arrayBuffers;
  const load = (frame) => failureOf(fileOf([header, frame, end]), {}, table.Map);
  expect(load({ ...block, length: 2 ** 31 })).toMatch(/^ERR_SAVED_TRUNCATED/);
  expect(load({ ...block, count: 2 ** 28 })).toMatch(/^ERR_SAVED_DAMAGED/);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(64 << 20);
});

test.each(TABLES)('$name refuses text that is cut inside a character', (table) => {
  const [header, , end] = framesOf(fileNamed('string-map')).filter(
    (_, index, all) => index < 2 || index === all.length - 1,
  );
  const column = (hex) => Buffer.concat([words(0, 1, 2), Buffer.from(`${hex}0000`, 'hex')]);
  const load = (keys, values) => {
    const body = Buffer.concat([column(keys), column(values)]);
    return failureOf(
      fileOf([header, { count: 2, keyForm: 7, valueForm: 7, body }, end]),
      {},
      table.Map,
    );
  };
  expect(load('6162', '6364')).toBe('loaded');
  expect(load('c3a9', '6364')).toMatch(/^ERR_SAVED_DAMAGED: .*UTF-8/);
  expect(load('6162', 'c3a9')).toMatch(/^ERR_SAVED_DAMAGED: .*UTF-8/);
});

test.each(TABLES)(
  'a load that fails gives its entries back to a shared arena of $name',
  (table) => {
    const entries = Array.from({ length: 900 }, (_, n) => [`${n}`, 'v'.repeat(1000)]);
    const saved = bytesOf(new table.Map(entries, SMALL));
    const withBadKey = framesOf(saved);
    const { body, count } = withBadKey[2];
    body[4 * (count + 1) + 9] = 0xff;
    for (const [data, maxBytes, message] of [
      [saved.subarray(0, -1), 4 << 20, 'truncated'],
      [fileOf(withBadKey), 4 << 20, 'UTF-8'],
      [saved, 1 << 19, 'maxBytes'],
    ]) {
      const arena = new table.Arena({ maxBytes });
      const before = arena.stats().bytesInUse;
      expect(() => table.Map.load(data, { arena })).toThrow(message);
      expect(arena.stats().bytesInUse - before).toBeLessThan(1 << 16);
    }
  },
);

test.each(TABLES)('$name holds once a key that the data repeats', (table) => {
  const frames = framesOf(fileNamed('string-map'));
  const loaded = table.Map.load(fileOf([...frames.slice(0, -1), ...frames.slice(1)]), SMALL);
  assertHolds(loaded, 'Map', SAMPLES.find(({ name }) => name === 'string-map').contents);
});

const anyWord = fc.oneof(fc.nat(12), fc.constantFrom(2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1), fc.nat());
const edit = fc.record({
  frame: fc.nat(),
  part: fc.constantFrom('count', 'keyForm', 'valueForm', 'length', 'size', 'byte', 'byte', 'word'),
  at: fc.nat(),
  word: anyWord,
});

function apply(frames, { frame: index, part, at, word }) {
  const frame = frames[index % frames.length];
  const { body } = frame;
  if (part === 'size') frame.body = Buffer.concat([body], 8 * (at % (2 + body.length / 8)));
  else if (part !== 'byte' && part !== 'word') frame[part] = word;
  else if (body.length === 0) frames.reverse();
  else if (part === 'byte') body[at % body.length] = word;
  else body.writeUInt32LE(word, (at % body.length) & ~3);
}

test('fuzzed data with right checksums gives a sound table, or one of the errors of load', () => {
  const outcomes = new Set();
  const samples = fc.constantFrom(...SAMPLES);
  const edits = fc.array(edit, { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.nat(TABLES.length - 1), samples, edits, (index, sample, all) => {
    const frames = framesOf(readFileSync(sample.file));
    for (const each of all) apply(frames, each);
    const Class = TABLES[index][sample.shape];
    let loaded = null;
    try {
      loaded = Class.load(fileOf(frames), { maxBytes: 1 << 20, ...sample.extras });
    } catch (error) {
      if (!error.code?.startsWith('ERR_SAVED_')) throw error;
      outcomes.add(error.code);
      return;
    }
    outcomes.add('loaded');
    expect([...loaded.keys()].filter((key) => loaded.has(key)).length).toBe(loaded.size);
  });
  const numRuns = Number(process.env.THREADHASH_FUZZ_RUNS ?? 1500);
  fc.assert(property, { seed: Number(process.env.THREADHASH_SEED ?? 1), numRuns });
  expect([...outcomes]).toEqual(expect.arrayContaining(['loaded', 'ERR_SAVED_DAMAGED']));
});
