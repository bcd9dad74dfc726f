// What a write asks for.
export const ADD = 0;
export const PUT = 1;
export const DELETE = 2;
export const COMPARE_AND_SET = 3;
export const COMPARE_AND_DELETE = 4;
export const INCREMENT = 5;
/** No write: what a `Batch` or a helped operation asks for if it only reads. */
export const LOOKUP = 6;

// What it comes to, given the entry that is there.
export const KEEP = 0;
export const INSERT = 1;
export const REPLACE = 2;
export const REMOVE = 3;
export type Action = typeof KEEP | typeof INSERT | typeof REPLACE | typeof REMOVE;
