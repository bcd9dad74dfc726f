import { exported, registerTable } from '@threadhash/testkit';
import { describe } from 'vitest';

const bucketModule = new URL('../dist/sorted-bucket.js', import.meta.url);

describe.runIf(process.env.THREADHASH_FULL)('the test kit', () => {
  registerTable({
    module: new URL('../node_modules/@threadhash/lf-hashset/dist/index.js', import.meta.url),
    set: 'LockFreeSet',
    map: 'LockFreeMap',
    options: { bucket: exported(bucketModule, 'sortedBucket') },
    tiny: { maxLoad: 2 },
    shrinks: true,
    effort: 0.05,
  });
});
