import { exported } from '@threadhash/testkit';

const module = new URL('../dist/index.js', import.meta.url);
const array = exported(module, 'arrayBucket');
const list = exported(module, 'listBucket');

/** The paper's four. Under test the adaptive ones give up early, so that both paths meet. */
export const table = {
  module,
  set: 'WaitFreeSet',
  map: 'WaitFreeMap',
  shrinks: true,
  variants: {
    AdaptiveOpt: { tiny: { maxLoad: 1, fastPathAttempts: 1 } },
    Adaptive: { options: { bucket: array }, tiny: { maxLoad: 1, fastPathAttempts: 2 } },
    WFArray: { options: { bucket: array, fastPathAttempts: 0 }, tiny: { maxLoad: 1 } },
    WFList: { options: { bucket: list, fastPathAttempts: 0 }, tiny: { maxLoad: 2 } },
  },
};
