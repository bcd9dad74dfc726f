import { LRUCache } from 'lru-cache';
import { expect, test } from 'vitest';
import { SharedCache } from '../dist/index.js';
import { assertTidy, FULL, randomFrom, range, SEED } from './support.mjs';

const ROOM = FULL ? 1000 : 200;
const KEYS = 10 * ROOM;
const REQUESTS = 100 * ROOM;

/** Draws keys by Zipf's law with exponent 0.9. */
function zipf() {
  let sum = 0;
  const cumulative = range(KEYS, 1).map((rank) => {
    sum += rank ** -0.9;
    return sum;
  });
  const random = randomFrom(SEED);
  return () => {
    const drawn = random() * sum;
    let low = 0;
    for (let high = KEYS - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (cumulative[middle] < drawn) low = middle + 1;
      else high = middle;
    }
    return low;
  };
}

/**
 * Each key comes a second time when a fifth of a cache of others have, and then never again. Among
 * skewed traffic, a third would be just at the edge of what lru-cache holds, where CLOCK loses.
 */
const twice = (index) => KEYS + ROOM + (index >> 1) - (index & 1) * Math.floor(ROOM / 5);

/** The key of each request, and how many points the hit rate must be above that of lru-cache. */
const TRAFFIC = {
  'skewed traffic': [(draw) => draw(), 4],
  'skewed traffic with scans': [(draw, at) => (at % KEYS < KEYS / 4 ? KEYS + at : draw()), 0],
  'skewed traffic with keys that come once': [(draw, at) => (at % 4 ? draw() : KEYS + at), 4],
  'popular keys that keep changing': [(draw, at) => draw() + KEYS * Math.floor(at / KEYS), -2],
  'keys of which the newest are popular': [(draw, at) => (at >> 2) - draw(), -2],
  'keys that come twice': [(_, at) => twice(at), -2],
  'skewed traffic among keys that come twice': [
    (draw, at) => (at & 1 ? draw() : twice(at / 2)),
    -2,
  ],
  'skewed traffic, then keys that come twice': [
    (draw, at) => (at < REQUESTS / 3 ? draw() : twice(at)),
    -2,
  ],
};

const valueFor = (key) => 'v'.repeat(4 + ((Math.abs(key) * 37) % 185));
const hitsOf = (cache, keys) =>
  keys.filter((key) => cache.get(key) !== undefined || !cache.set(key, valueFor(key))).length;
const cacheOf = (bound) => new SharedCache({ ...bound, key: 'int32', value: 'string', seed: SEED });

test.each(Object.keys(TRAFFIC).flatMap((name) => ['maxEntries', 'maxSize'].map((b) => [name, b])))(
  "on %s, with %s, the hit rate holds its own against lru-cache's",
  (name, bound) => {
    const [keyAt, leastLead] = TRAFFIC[name];
    const draw = zipf();
    const keys = range(REQUESTS).map((at) => keyAt(draw, at));
    const points = (cache) => (100 * hitsOf(cache, keys)) / REQUESTS;
    const isSized = bound === 'maxSize';
    const limit = ROOM * (isSized ? 100 : 1);
    const sizeCalculation = (value) => 4 + value.length;
    const theirs = points(
      new LRUCache(isSized ? { maxSize: limit, sizeCalculation } : { max: limit }),
    );
    const ours = points(cacheOf({ [bound]: limit }));
    if (process.env.THREADHASH_COUNTS) console.log(name, bound, ours, theirs);
    expect(theirs).toBeGreaterThan(25);
    expect(ours - theirs).toBeGreaterThan(leastLead);
  },
);

test('once nothing is read any more, new entries replace even the most popular', () => {
  const cache = cacheOf({ maxEntries: ROOM });
  hitsOf(cache, range(REQUESTS / 2).map(zipf()));
  const fresh = range(2 * ROOM, KEYS);
  for (const key of fresh) cache.set(key, '');
  expect(fresh.filter((key) => cache.has(key)).length).toBe(ROOM);
  assertTidy(cache);
});

test.each([4, 10])('values stored unasked at every %ith request are there to read later', (gap) => {
  const cache = cacheOf({ maxEntries: ROOM });
  const draw = zipf();
  hitsOf(cache, range(REQUESTS / 2).map(draw));
  // Some 50 evictions in 100 requests, so lru-cache keeps every one of them for this long.
  const delay = 0.6 * ROOM;
  const lost = range(REQUESTS / 4).filter((at) => {
    hitsOf(cache, [draw()]);
    if (at % gap !== 0) return false;
    cache.set(KEYS + at, 'token');
    return at >= delay && cache.get(KEYS + at - delay) === undefined;
  });
  // A few are lost while the cache adjusts to them.
  expect(lost.length).toBeLessThan((0.05 * REQUESTS) / 4 / gap);
});

test('requests that overlap, each between its `get` and its `set`, gain as much', () => {
  const keys = range(REQUESTS).map(zipf());
  const overlapping = (cache) => {
    for (let at = 0; at < keys.length; at += 20) {
      const missing = keys.slice(at, at + 20).filter((key) => cache.get(key) === undefined);
      for (const key of new Set(missing)) cache.set(key, '');
    }
    return cache.stats().hits;
  };
  const [ours, inTurn] = [overlapping, (cache) => hitsOf(cache, keys)].map((serve) =>
    serve(cacheOf({ maxEntries: ROOM })),
  );
  expect(ours).toBeGreaterThan(inTurn - 0.02 * REQUESTS);
});

test('a key outside the type is absent in a cache that has learnt its traffic too', () => {
  const cache = cacheOf({ maxEntries: ROOM });
  hitsOf(cache, range(REQUESTS / 2).map(zipf()));
  for (const outside of ['1', 0.5, {}]) expect(cache.get(outside)).toBeUndefined();
});
