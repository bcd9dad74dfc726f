import { fill, registerTable } from '@threadhash/testkit';
import { table } from './table';

const race = (name, setup, threads, shapes = undefined) => ({
  name,
  shapes,
  script: () => ({ setup, threads }),
});

/** With two cells in the root, three keys need a spine, and one key needs none. */
const CONTRACT = [
  ['take', 1],
  ['take', 2],
];

registerTable({
  ...table,
  scenarios: [
    race('a removal meets the expansion of its cell', fill(1), [
      [['take', 0]],
      [
        ['tryAdd', 1, 1],
        ['tryAdd', 2, 1],
      ],
    ]),
    race('a lost race marks the cell', fill(1), [
      [['increment', 0, 1]],
      [
        ['take', 0],
        ['tryAdd', 0, 1],
      ],
      [['swap', 0, 5]],
    ]),
    race('an update meets a contraction', fill(3), [CONTRACT, [['increment', 0, 1]]]),
    race('a key returns to a spine that is being frozen', fill(3), [
      CONTRACT,
      [
        ['tryAdd', 1, 1],
        ['tryAdd', 2, 1],
      ],
    ]),
    race('two removals contract one spine', fill(3), [CONTRACT, [['take', 0]]]),
    race('a scan meets a contraction', fill(3), [CONTRACT, [['entries']]]),
    race('clear prunes the spines that reserve is making', fill(1), [
      [['clear']],
      [
        ['reserve', 16],
        ['tryAdd', 1, 1],
      ],
    ]),
    race('two clears prune the same spines', fill(3), [
      [['reserve', 16], ['clear']],
      [['clear'], ['tryAdd', 1, 1]],
    ]),
    {
      name: 'an insertion finds room for a spine but not for its node',
      shapes: ['int32 map', 'int32 set', 'int64 map'],
      script: () => ({
        setup: fill(2),
        room: 32,
        threads: [
          fill(3, 2),
          [
            ['take', 0],
            ['increment', 1, 1],
          ],
        ],
      }),
    },
    race(
      'keys of one hash share a node',
      fill(3),
      [CONTRACT, [['swap', 0, 1], ['tryAdd', 3, 1], ['entries']]],
      ['colliding map'],
    ),
  ],
});
