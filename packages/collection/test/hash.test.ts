import fc from 'fast-check';
import { expect, test } from 'vitest';
import { halfSipHash, nh, permute, seedWords, unpermute } from '../src/data/hash';
import { KeyHash } from '../src/data/key-hash';

test('a word comes back from its hash, under any seed', () => {
  const property = fc.property(fc.integer(), fc.integer(), fc.integer(), (word, a, b) => {
    expect(unpermute(permute(word, a, b), a, b)).toBe(word);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});

test("halfSipHash gives the Linux kernel's published values of HalfSipHash-1-3", () => {
  const words = new Int32Array(Uint8Array.from({ length: 32 }, (_, index) => index).buffer);
  const hashes = [0, 1, 2, 3, 8].map((n) => halfSipHash(words, 0, n, words[0], words[1]) >>> 0);
  expect(hashes).toEqual([0x5814c896, 0x7e059ea6, 0x577999b1, 0x6b28096c, 0xbc6dda8d]);
});

test('nh gives the exact 64-bit sum, however large the products', () => {
  const word = fc.oneof(fc.integer(), fc.constantFrom(-(2 ** 31), 2 ** 31 - 1, -1, 0));
  const words = (minLength) => fc.array(word, { minLength, maxLength: 32, size: 'max' });
  const property = fc.property(words(1), words(32), (input, key) => {
    const factor = (at) => BigInt(((input[at] ?? 0) + key[at]) | 0);
    let sum = 0n;
    for (let at = 0; at < input.length; at += 2) sum += factor(at) * factor(at + 1);
    const out = new Int32Array(2);
    nh(Int32Array.of(7, ...input, 7), 1, 1 + input.length, Int32Array.from(key), out, 0);
    expect(new BigInt64Array(out.buffer)[0]).toBe(BigInt.asIntN(64, sum));
  });
  const extreme = [Array(32).fill(-(2 ** 31)), Array(32).fill(0)];
  fc.assert(property, { seed: 1, numRuns: 1000, examples: [extreme] });
});

function fullestOf4096Buckets(hashOf) {
  const loads = new Int32Array(4096);
  for (let index = 0; index < 4096; index++) loads[hashOf(index) >>> 20]++;
  return Math.max(...loads);
}

test('keys in arithmetic progression spread as random ones do', () => {
  const [a, b] = seedWords(7);
  for (const stride of [1, 3, 1000, 2 ** 8, 2 ** 16, 2 ** 16 + 1, 2 ** 20]) {
    expect(fullestOf4096Buckets((i) => permute(i * stride, a, b))).toBeLessThan(11);
    expect(
      fullestOf4096Buckets((i) => halfSipHash(Int32Array.of(i * stride), 0, 1, a, b)),
    ).toBeLessThan(11);
  }
});

test('keys that share a bucket under one seed are scattered under another', () => {
  const [a, b] = seedWords(1);
  const [c, d] = seedWords(2);
  expect(fullestOf4096Buckets((i) => permute(unpermute(i, a, b), a, b))).toBe(4096);
  expect(fullestOf4096Buckets((i) => permute(unpermute(i, a, b), c, d))).toBeLessThan(11);
});

test.each([2, 21, 32, 33, 65, 1100])('every word of a blob of %i spreads its hash', (length) => {
  const hashes = new KeyHash(...seedWords(7));
  const words = new Int32Array(length);
  const withWord = (at, word) => hashes.ofBlob(words.fill(0).fill(word, at, at + 1), length);
  expect(new Set(words.slice().map((_, at) => withWord(at, 1))).size).toBe(length);
  expect(fullestOf4096Buckets((i) => withWord(length - 1, i << 8))).toBeLessThan(11);
});
