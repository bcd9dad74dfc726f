/** The forms in which data is stored. Numbers, so that one class can switch on them. */
export const INT32 = 0;
export const UINT32 = 1;
export const NUMBER = 2;
export const INT64 = 3;
export const UINT64 = 4;
export const FIXED_BYTES = 5;
// From here on, the entry holds one word: a reference to a blob.
export const STRING = 6;
export const BYTES = 7;
export const PRIMITIVE = 8;
