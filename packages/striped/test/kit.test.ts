import { exported, registerTable } from '@threadhash/testkit';

const module = new URL('../dist/index.js', import.meta.url);

registerTable({
  module,
  set: 'StripedSet',
  map: 'StripedMap',
  tiny: { stripes: 2, maxLoad: 1 },
  shrinks: true,
  blocks: true,
  effort: 0.5,
  variants: {
    coarse: { options: { locking: 'coarse' } },
    striped: { options: { resizePolicy: 'bucket' } },
    'read-write': { options: { locking: 'read-write' } },
    optimistic: { options: { locking: 'optimistic' } },
    // Lookups that take no lock are the ones that a bucket's own blocks and cells can mislead.
    list: { options: { locking: 'optimistic', bucket: exported(module, 'listBucket') } },
    packed: {
      options: { locking: 'optimistic', bucket: exported(module, 'packedBucket') },
      tiny: { stripes: 4 },
      shapes: ['int32 set'],
    },
  },
});
