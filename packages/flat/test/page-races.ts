// Two threads on one page. With `pageEntries: 3`, a table whose keys are not 32-bit integers starts
// as one page of eight slots, with room for three keys. The revived key is one that was deleted.
import { drain, fill } from '@threadhash/testkit';

const shapes = ['string set', 'colliding map', 'int64 map'];
const NEW = 1000;

const insert = [['tryAdd', NEW, 1]];
const remove = [['take', 0]];
const revive = [['tryAdd', 1, 2]];

const roomy = fill(2);
const deleted = [...fill(3), ...drain(1, 1)];

const race = (name, setup, first, second, reaches) => ({
  name: `page: ${name}`,
  shapes,
  reaches,
  script: () => ({ setup, threads: [first, second] }),
});

// The page is full, and the table holds as many keys as one page should.
const split = (name, rival) => race(name, fill(3), insert, rival, 'growth');
// A fourth key has split the page, and the next delete leaves the two under a quarter full.
const merge = (name, rival) =>
  race(name, [...fill(4), ...drain(2, 1)], [['take', 3]], rival, 'shrinking');

export const PAGE_RACES = [
  race('two inserts of one key', roomy, insert, [['tryAdd', NEW, 2]]),
  race('two inserts want the last room', roomy, insert, [['tryAdd', NEW + 1, 2]]),
  race('an insert meets its delete', roomy, insert, [['take', NEW]]),
  race('two deletes', roomy, remove, remove),
  race('a delete meets an update', roomy, remove, [['increment', 0, 1]]),
  race('a delete meets a revival', roomy, remove, [...remove, ['tryAdd', 0, 2]]),
  race('two revivals', deleted, revive, [['tryAdd', 1, 3]]),
  // The deleted key fills the page, so this insert freezes it and replaces it by one.
  race('a freeze meets an insert', deleted, insert, [['tryAdd', NEW, 2]]),
  race('a freeze meets a delete', deleted, insert, remove),
  race('a freeze meets a revival', deleted, insert, revive),
  race('a freeze meets a lookup', deleted, insert, [['get', 0], ['entries']]),
  split('a split meets an insert', [['tryAdd', NEW + 1, 2]]),
  split('a split meets a delete', remove),
  split('a split meets a revival', [...remove, ['tryAdd', 0, 2]]),
  split('a split meets a lookup', [['get', 0], ['entries']]),
  merge('a merge meets an insert', insert),
  merge('a merge meets a delete', remove),
  merge('a merge meets a revival', revive),
  merge('a merge meets a lookup', [['get', 0], ['entries']]),
];
