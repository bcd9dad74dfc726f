import { boost, builtInSet, type Library, ours, type Table, wayOf } from './entrants';
import type { Job, Runner, Seat } from './job';
import { batchesOf, Feed, type Keys, makeKeys, tally } from './keys';

function addEach(set: Table, keys: Int32Array): void {
  for (let i = 0; i < keys.length; i++) set.add(keys[i]);
}

function addBatches(set: Table, keys: Int32Array): void {
  for (const batch of batchesOf(keys)) set.addMany(batch);
}

const deduplicating =
  (add: typeof addEach, apart = false) =>
  (library: Library, seat: Seat<Keys>): Runner => {
    const feed = new Feed(seat);
    let set: Table;
    const merging = {
      pack() {
        const keys = new Int32Array(set.size);
        let count = 0;
        for (const key of set.keys()) keys[count++] = key as number;
        return keys;
      },
      merge: (keys: Int32Array) => addEach(set, keys),
    };
    return {
      open(handle) {
        set = library.open({ key: 'int32' }, handle);
        return set.handle;
      },
      turn(turn, clock) {
        const keys = feed.pack(feed.drawsOf(turn));
        clock.start();
        add(set, keys);
        clock.stop(keys.length);
      },
      ...(apart && merging),
      answer() {
        let sum = 0;
        for (const key of set.keys()) sum += key as number;
        return [set.size, sum];
      },
    };
  };

export const dedupe: Job<Keys> = {
  id: 'dedupe',
  section: 'threads',
  title: 'Deduplicate 4 million integers',
  items: 'keys',
  turns: 40,
  passes: 3,
  input: ({ divisor }) => makeKeys(divisor, 'int32', 2 ** 21, 4_000_000),
  expected(keys) {
    const counts = tally(keys);
    const drawn = new Int32Array(keys.dictionary.buffer).filter((_, id) => counts[id] > 0);
    return [drawn.length, drawn.reduce((sum, key) => sum + key, 0)];
  },
  ways: [
    wayOf(builtInSet, 1, deduplicating(addEach)),
    wayOf(builtInSet, 2, deduplicating(addEach, true), ' in each, merged'),
    wayOf(ours('flat', 'Set'), 2, deduplicating(addEach)),
    wayOf(ours('flat', 'Set'), 2, deduplicating(addBatches), ', addMany'),
    boost,
  ],
};
