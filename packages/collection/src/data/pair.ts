/** Two words, and the 64-bit numbers that they spell. */
export const pair = new Int32Array(2);
export const asDouble = new Float64Array(pair.buffer);
export const asInt64 = new BigInt64Array(pair.buffer);
export const asUint64 = new BigUint64Array(pair.buffer);
