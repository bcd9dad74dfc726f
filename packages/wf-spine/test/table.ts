const SMALLEST = { rootSize: 2, spineSize: 2, maxFailCount: 0 };

/** Under test, cells are few and threads give up early, so that every path meets the others. */
export const table = {
  module: new URL('../dist/index.js', import.meta.url),
  set: 'SpineSet',
  map: 'SpineMap',
  shrinks: true,
  effort: 0.55,
  // A killed helper strands the record as well as its own copy of the value.
  strandedBytes: 8192,
  variants: {
    adaptive: { tiny: { ...SMALLEST, spineSize: 4, fastPathAttempts: 2 } },
    announced: {
      options: { rootSize: 4, spineSize: 8, fastPathAttempts: 0 },
      tiny: { ...SMALLEST, spineSize: 4 },
    },
  },
};

export const range = (count, first = 0) => Array.from({ length: count }, (_, at) => first + at);
export const cells = (set) => set.stats().capacity;
