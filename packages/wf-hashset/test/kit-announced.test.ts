import { registerTable } from '@threadhash/testkit';
import { table } from './table';

// The helper's delete empties the cell again, so the late proposal goes in, and must change nothing.
const helpedWrite = {
  name: 'a stalled write is helped, and takes effect once',
  script: () => ({
    setup: [],
    threads: [
      [['tryAdd', 0, 1]],
      [
        ['take', 0],
        ['take', 0],
      ],
    ],
    everyStep: true,
  }),
};

// With the default bucket, the other variants announce a write only after it has lost a race.
registerTable({
  ...table,
  effort: 0.05,
  shapes: ['int32 map'],
  scenarios: [helpedWrite],
  variants: { announced: { tiny: { maxLoad: 1, fastPathAttempts: 0 } } },
});
