/**
 * A fixed pair of keys should share a hash under one seed in 2^32, which no test can see. These look
 * for pairs that do so under one in a few hundred, as pairs do for hashes with too few rounds.
 */
import { Arena } from '@threadhash/shared-mem';
import { expect, test } from 'vitest';
import { resolveType } from '../src/data/data-type';
import { halfSipHash, permute, seedWords } from '../src/data/hash';
import { KeyHash } from '../src/data/key-hash';
import { Operation } from '../src/engine/operation';

const { lease } = new Arena({ maxBytes: 2 ** 16 });
const seeds = Array.from({ length: 4096 }, (_, seed) => seedWords(seed));

const bytesOf = (words) => new Uint8Array(Int32Array.from(words).buffer);
const textOf = (words) => String.fromCharCode(...bytesOf(words));
const codecOf = (size) => ({ size, encode: (bytes) => bytes, decode: (bytes) => bytes });

// Under a mask of one `permute`, these collide for one seed in 129.
const TWO_WORDS = [
  [0, 0],
  [0x298b298b, 0x80008000],
];
// Under Marvin32, these collide for about one seed in 400.
const THREE_WORDS = [
  [0, 0x08000000, 0],
  [0x80000000, 0x840c4100, 0x400],
];

test.each([
  ['uint64', 'uint64', TWO_WORDS, (words) => new BigUint64Array(bytesOf(words).buffer)[0]],
  ['int64', 'int64', TWO_WORDS, (words) => new BigInt64Array(bytesOf(words).buffer)[0]],
  ['number', 'number', TWO_WORDS, (words) => new Float64Array(bytesOf(words).buffer)[0]],
  ['8-byte codec', codecOf(8), TWO_WORDS, bytesOf],
  ['short string', 'string', TWO_WORDS, textOf],
  ['12-byte codec', codecOf(12), THREE_WORDS, bytesOf],
  ['16-byte codec', codecOf(16), THREE_WORDS, (words) => bytesOf([0, ...words])],
  ['bytes', 'bytes', THREE_WORDS, bytesOf],
  ['long string', 'string', THREE_WORDS, textOf],
])('%s keys that weaker hashes confuse do not collide', (_, type, pair, keyOf) => {
  const key = resolveType('key', type);
  const keys = pair.map(keyOf);
  const colliding = seeds.filter(([seed0, seed1]) => {
    const op = new Operation(lease, { key, hasUserHash: false, seed0, seed1 });
    const [first, second] = keys.map((one) => (op.setKey(one) ? op.hash : 'refused'));
    return first === second;
  });
  expect(colliding).toEqual([]);
});

/** One or two bits, and what a mixer's first shift or two turn into one bit. */
const DIFFERENCES = Array.from({ length: 32 }, (_, bit) => 1 << bit).flatMap((one) => [
  one,
  one | (one >>> 1),
  one | (one >>> 15),
  one | (one >>> 16),
  one | (1 << 31),
  -one,
]);

/**
 * The most seeds, of 1,024, under which one difference between inputs of `width` words gives one
 * difference between results. A key's first word can cancel any difference between masks, so this is
 * how often the best pair collides. By chance it is 1, seldom 2, and 3 in one search of 10^7.
 */
function strongestDifferential(width, makeHash) {
  const hashes = seeds.slice(0, 1024).map(([seed0, seed1]) => makeHash(seed0, seed1));
  const inputs = [];
  for (const difference of DIFFERENCES) {
    for (let places = 1; places < 1 << width; places++) {
      inputs.push(Int32Array.from({ length: width }, (_, at) => (places >> at) & 1 && difference));
    }
  }
  const ofZeros = hashes.map((hash) => hash(new Int32Array(width)));
  const results = new Int32Array(hashes.length);
  let most = 0;
  for (const input of inputs) {
    for (let at = 0; at < hashes.length; at++) results[at] = hashes[at](input) ^ ofZeros[at];
    results.sort();
    for (let at = 0, run = 0; at < results.length; at++) {
      run = at > 0 && results[at] === results[at - 1] ? run + 1 : 1;
      most = Math.max(most, run);
    }
  }
  return most;
}

test('the search finds the weakness of a mask of one permutation', () => {
  const weak = (seed0, seed1) => (words) => permute(words[0], seed1, seed0);
  expect(strongestDifferential(1, weak)).toBeGreaterThan(4);
});

test('it finds none in the mask of two-word keys and short strings', () => {
  const mask = (seed0, seed1) => {
    const hashes = new KeyHash(seed0, seed1);
    return (words) => hashes.maskOfPair(words[0], words[1]);
  };
  expect(strongestDifferential(2, mask)).toBeLessThan(3);
});

test('it finds none in the hash of strings and bytes', () => {
  const hash = (seed0, seed1) => {
    const hashes = new KeyHash(seed0, seed1);
    return (words) => hashes.ofBlob(words, 3);
  };
  expect(strongestDifferential(3, hash)).toBeLessThan(3);
});

test('it finds none in the hash of wider keys, and of the digests of long ones', () => {
  const hash = (seed0, seed1) => (words) => halfSipHash(words, 0, 3, seed0, seed1);
  expect(strongestDifferential(3, hash)).toBeLessThan(3);
});
