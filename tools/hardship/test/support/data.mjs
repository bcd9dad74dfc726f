export const KiB = 2 ** 10;
export const MiB = 2 ** 20;
export const GiB = 2 ** 30;

/** A set of these takes a path of its own in every table. */
export const INT32 = { key: 'int32' };
export const INTEGERS = { key: 'int32', value: 'int32' };
export const STRINGS = { key: 'string', value: 'string' };
export const BLOBS = { key: 'int32', value: 'bytes' };

export function repeat(count, action) {
  for (let n = 0; n < count; n++) action(n);
}

/** Names `n` all along its length, so that a mix of two is neither. */
export const textOf = (n, length) => ''.padEnd(length, `${n};`);

/** Looks random, yet follows from `n`. */
export function scatter(n, below) {
  const mixed = Math.imul(n ^ (n >>> 15), 0x2c1b3c6d);
  return (Math.imul(mixed ^ (mixed >>> 13), 0x297a2d39) >>> 4) % below;
}

/** Calls `write` with 0, 1, 2… until memory runs out. Returns how many calls succeeded. */
export function untilFull(write, most = Infinity) {
  let count = 0;
  try {
    for (; count < most; count++) write(count);
  } catch (error) {
    if (error.name !== 'OutOfMemoryError') throw error;
  }
  return count;
}

/** The first `n` below `count` for which `holds` is false. Quicker than an assertion for each. */
export function firstFailure(count, holds) {
  for (let n = 0; n < count; n++) if (!holds(n)) return n;
  return undefined;
}
