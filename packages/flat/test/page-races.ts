// Two threads on one page. With `pageEntries: 3`, a table whose keys are not 32-bit integers starts
// as one page of eight slots, with room for three keys.

// A set's calls run whole in the kernel. A map of wide values takes the way through JavaScript.
const shapes = ['string set', 'int64 map'];
// Both shapes spell these keys in eight bytes or fewer, so a page has room for any three.
const [KEPT, DELETED, THIRD, FOURTH, NEW, OTHER] = [1, 2, 4, 5, 7, 8];

const set = (...keys) => keys.map((key) => ['set', key, 10]);
const add = (key, value) => [['tryAdd', key, value]];
const take = (key) => [['take', key]];
const takeAndRevive = [...take(KEPT), ...add(KEPT, 2)];
const look = [['get', KEPT], ['entries']];

const race = (name, setup, first, second, reaches) => ({
  name: `page: ${name}`,
  shapes,
  reaches,
  script: () => ({ setup, threads: [first, second] }),
});

const roomy = set(KEPT, THIRD);
const full = set(KEPT, DELETED, THIRD);
const withDeleted = [...full, ...take(DELETED)];

// The deleted key fills the page, so an insert freezes it and replaces it by one page.
const freeze = (name, rival) => race(name, withDeleted, add(NEW, 1), rival);
const split = (name, rival) => race(name, full, add(NEW, 1), rival, 'growth');
// A fourth key has split the page, and the next delete leaves the two under a quarter full.
const sparse = [...full, ...set(FOURTH), ...take(DELETED), ...take(THIRD)];
const merge = (name, rival) => race(name, sparse, take(FOURTH), rival, 'shrinking');

export const PAGE_RACES = [
  race('two inserts of one key', roomy, add(NEW, 1), add(NEW, 2)),
  race('two inserts want the last room', roomy, add(NEW, 1), add(OTHER, 2)),
  race('an insert meets its delete', roomy, add(NEW, 1), take(NEW)),
  race('two deletes', roomy, take(KEPT), take(KEPT)),
  race('a delete meets an update', roomy, take(KEPT), [['increment', KEPT, 1]]),
  race('a delete meets a revival', roomy, take(KEPT), takeAndRevive),
  race('two revivals', withDeleted, add(DELETED, 1), add(DELETED, 2)),
  freeze('a freeze meets an insert', add(NEW, 2)),
  freeze('a freeze meets a delete', take(KEPT)),
  freeze('a freeze meets a revival', add(DELETED, 2)),
  freeze('a freeze meets a lookup', look),
  freeze('a freeze meets a split', [['reserve', 6]]),
  split('a split meets an insert', add(OTHER, 2)),
  split('a split meets a delete', take(KEPT)),
  split('a split meets a revival', takeAndRevive),
  split('a split meets a lookup', look),
  merge('a merge meets an insert', add(NEW, 1)),
  merge('a merge meets a delete', take(KEPT)),
  merge('a merge meets a revival', add(DELETED, 2)),
  merge('a merge meets a lookup', look),
];
