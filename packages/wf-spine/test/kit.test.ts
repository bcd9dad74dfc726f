import { fill, registerTable } from '@threadhash/testkit';
import { racesOn } from './scenarios';
import { table } from './table';

const sharedNode = {
  name: 'keys of one hash share a node',
  shapes: ['colliding map'],
  script: () => ({
    setup: fill(3),
    threads: [
      [
        ['take', 1],
        ['take', 2],
      ],
      [['swap', 0, 1], ['tryAdd', 3, 1], ['entries']],
    ],
  }),
};

// With two cells in the root, any three keys need a spine.
registerTable({ ...table, scenarios: [...racesOn(() => [0, 1, 2]), sharedNode] });
