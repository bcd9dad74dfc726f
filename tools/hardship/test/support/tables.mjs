/** The one list of tables. Every case runs on each. */
import * as flat from '@threadhash/flat';
import * as hopscotch from '@threadhash/hopscotch';
import * as lockFree from '@threadhash/lf-hashset';
import * as splitOrder from '@threadhash/split-order';
import * as striped from '@threadhash/striped';
import * as waitFree from '@threadhash/wf-hashset';
import * as spine from '@threadhash/wf-spine';

/** Read here, since the confined processes cannot load the test kit. */
const seed = Number(globalThis.process?.env.THREADHASH_SEED ?? 1);

/**
 * `shrinks`: gives back capacity after deletions. `locks`: needs `watch` to outlive a kill.
 * `backing`: what it needs of an arena.
 */
function family(packageName, exports, prefix, traits, variants = {}) {
  const variant = (name, options) => ({
    name,
    shrinks: false,
    locks: false,
    ...traits,
    exports,
    Map: exports[`${prefix}Map`],
    url: `@threadhash/${packageName}`,
    newMap: (own) => new exports[`${prefix}Map`]({ seed, ...options, ...own }),
    newSet: (own) => new exports[`${prefix}Set`]({ seed, ...options, ...own }),
  });
  return [
    { ...variant(packageName, {}), isDefault: true },
    ...Object.entries(variants).map(([name, own]) => variant(`${packageName}/${name}`, own)),
  ];
}

const { arrayBucket, listBucket } = lockFree;

export const VARIANTS = [
  ...family('flat', flat, 'Flat', { shrinks: true, backing: 'wasm' }),
  ...family(
    'lf-hashset',
    lockFree,
    'LockFree',
    { shrinks: true },
    { array: { bucket: arrayBucket }, list: { bucket: listBucket } },
  ),
  ...family(
    'wf-hashset',
    waitFree,
    'WaitFree',
    { shrinks: true },
    { announced: { fastPathAttempts: 0 } },
  ),
  ...family('wf-spine', spine, 'Spine', { shrinks: true }),
  ...family('split-order', splitOrder, 'SplitOrder', {}),
  ...family('hopscotch', hopscotch, 'Hopscotch', { shrinks: true, locks: true }),
  ...family(
    'striped',
    striped,
    'Striped',
    { shrinks: true, locks: true },
    { coarse: { locking: 'coarse' }, 'read-write': { locking: 'read-write' } },
  ),
];

export const TABLES = VARIANTS.filter(({ isDefault }) => isDefault);
