/** What version-1.bin holds: a record with each tag. Neither it nor these may ever change. */
const cycle = { name: 'cycle' };
cycle.self = cycle;

export const SAVED_VALUES = [
  [undefined, null, true, 0.5, -0, -(2n ** 70n), 'é', '\ud800'],
  cycle,
  Object.assign(Object.create(null), { a: Object.assign(new Array(2), { b: 1 }) }),
  new Map([[new Date(1), new Set([/a/gi])]]),
  Object.assign(new RangeError('far'), { stack: 'here' }),
  [Float64Array.of(1.5), Uint8Array.of(1).buffer, Buffer.from('abc'), Object(1)],
];
