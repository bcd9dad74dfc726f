import { registerTable } from '@threadhash/testkit';

registerTable({
  module: new URL('../dist/index.js', import.meta.url),
  set: 'HopscotchSet',
  map: 'HopscotchMap',
  tiny: { splitAbove: 4 },
  shrinks: true,
  blocks: 'writes',
});
