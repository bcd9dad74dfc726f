import { COUNTS, incrementEach, incrementSlices, type Step, square, sumOver } from './calls';
import { boost, builtInMap, type Library, ours, type Table, wayOf } from './entrants';
import type { Job, Runner, Seat } from './job';
import { Feed, type Keys, makeKeys, tally } from './keys';

const counting =
  ({ sliced = false, reused = false, apart = false } = {}) =>
  (library: Library, seat: Seat<Keys>): Runner => {
    const feed = new Feed(seat, reused);
    const step: Step = sliced ? incrementSlices(library, seat.input.width) : incrementEach;
    let map: Table;
    // One string and one typed array cross between threads far faster than a Map does.
    const merging = {
      pack: () => [[...map.keys()].join('\n'), new Int32Array([...map.values()] as number[])],
      merge([joined, counts]: [string, Int32Array]) {
        const keys = joined.split('\n');
        for (let i = 0; i < counts.length; i++) {
          map.set(keys[i], ((map.get(keys[i]) ?? 0) as number) + counts[i]);
        }
      },
    };
    return {
      open(handle) {
        map = library.open(COUNTS, handle);
        return map.handle;
      },
      turn: (turn, clock) => step(map, feed, feed.drawsOf(turn), clock),
      ...(apart && merging),
      answer: () => [map.size, sumOver(map.values(), square)],
    };
  };

const flat = ours('flat', 'Map');

const fresh: Job<Keys> = {
  id: 'uuids',
  section: 'threads',
  title: 'Count 4 million UUIDs',
  items: 'keys',
  turns: 50,
  passes: 2,
  input: ({ divisor }) => makeKeys(divisor, 'uuid', 2 ** 20, 4_000_000),
  expected(keys) {
    const counts = tally(keys).filter((count) => count > 0);
    return [counts.length, sumOver(counts, square)];
  },
  ways: [
    wayOf(builtInMap, 1, counting()),
    wayOf(builtInMap, 2, counting({ apart: true }), ' in each, merged'),
    wayOf(flat, 2, counting()),
    wayOf(flat, 2, counting({ sliced: true }), ', slices'),
    boost,
  ],
};

const reused: Job<Keys> = {
  ...fresh,
  id: 'uuids-reused',
  title: 'Count 4 million UUIDs, reused strings',
  ways: [
    wayOf(builtInMap, 1, counting({ reused: true })),
    wayOf(flat, 2, counting({ reused: true })),
  ],
};

export const uuidJobs = [fresh, reused];
