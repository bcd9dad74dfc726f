import { registerTable } from '@threadhash/testkit';
import { SpineSet } from '@threadhash/wf-spine';
import { racesOn } from './scenarios';
import { cells, range, table } from './table';

/** The smallest root under which an int32 set packs its keys into the cells. */
const rootSize = 32;

/** Three keys that share a cell of the root. */
function neighbours(seed) {
  const set = new SpineSet([0], { key: 'int32', seed, rootSize });
  const meetsZero = (key) => {
    const expanded = cells(set.add(key)) > rootSize;
    return set.delete(key) && expanded;
  };
  return [0, ...range(500, 1).filter(meetsZero).slice(0, 2)];
}

registerTable({
  ...table,
  effort: 0.25,
  variants: {
    packed: {
      options: { rootSize, fastPathAttempts: 0 },
      tiny: { spineSize: 2, maxFailCount: 0, fastPathAttempts: 1 },
    },
  },
  scenarios: racesOn(neighbours, ['int32 set']),
});
