import { registerTable } from '@threadhash/testkit';

registerTable({
  module: new URL('../dist/index.js', import.meta.url),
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
  },
});
