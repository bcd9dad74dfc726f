/** What the kernel imports from JavaScript. */

/** The word that holds the arena's era. */
export declare const eraAddress: u32;

/** Whether a reference from a BOXED record is to the key of the call in progress. */
export declare function isStagedKey(reference: i32): bool;

/** Whether a value, whose block is protected, is one that the call in progress looks for. */
export declare function isSoughtValue(value: i32): bool;
