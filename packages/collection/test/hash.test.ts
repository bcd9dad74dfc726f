import fc from 'fast-check';
import { expect, test } from 'vitest';
import { halfSipHash, permute, seedWords, unpermute } from '../src/data/hash';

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
