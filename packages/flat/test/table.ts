import { buildScheduled } from './scheduled/build';

/** `name` keeps apart the builds of test files that run at the same time. */
export const flatTable = async (name) => ({
  module: new URL('../dist/index.js', import.meta.url),
  scheduledModule: await buildScheduled(name),
  set: 'FlatSet',
  map: 'FlatMap',
  backing: 'wasm',
  tiny: { pageEntries: 3 },
  shrinks: true,
});
