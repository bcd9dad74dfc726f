/**
 * What the kernel and the JavaScript around it agree on. Both compile this file, so it holds only
 * whole numbers. Offsets count 32-bit words.
 */

/*
 * The root, in the table's permanent block. Only HEAD and FLOOR change.
 *
 *   | HEAD | FLOOR | KEY_MODE | VALUE_MODE | SEED (2) | HASH_KEY … |
 */
export const HEAD = 0;
/** The depth that `capacity` or `reserve` asked for, kept until the table has been filled. */
export const FLOOR = 1;
export const KEY_MODE = 2;
export const VALUE_MODE = 3;
export const SEED = 4;
export const HASH_KEY = 6;
/** The most bytes that are hashed in one go, and so the longest key that a page holds itself. */
export const LONGEST_KEY = 256;
export const ROOT_WORDS = HASH_KEY + (LONGEST_KEY >> 2);

/** A 32-bit key, for which its hash stands in the slot. */
export const WORD_KEYS = 0;
/** Records, in which plain keys must be valid UTF-8. */
export const TEXT_KEYS = 1;
/** Records of any bytes. */
export const BYTE_KEYS = 2;

export const INT32_VALUES = 0;
export const UINT32_VALUES = 1;
/** An odd word is a 31-bit integer and a multiple of four names a block, as in `collection`. */
export const TAGGED_VALUES = 2;

/*
 * A directory, the paper's HNode. The top DEPTH bits of a hash choose a cell, which names a page.
 *
 *   | header | DEPTH | NEXT | CLAIMED | SWEPT | cell | cell | … |
 *
 *   cell: | the page's GROUPS: 32 | the page: 30 | MOVED | SEALED |
 *
 * With the copy of GROUPS, a call goes from the cell to its slot with no cache miss for the header.
 */
export const DEPTH = 2;
/** The directory of twice or half the length that this one's pages are moving to, or NULL. */
export const NEXT = 3;
/** How many units, each one page to split or two to merge, have been handed to some thread. */
export const CLAIMED = 4;
/** Every unit below this index has moved. */
export const SWEPT = 5;
export const CELLS = 6;
export const CELL_WORDS = 2;
/** A tag on a cell: its page will be moved, and can no longer be replaced here. */
export const SEALED = 1;
/** A whole cell: its keys are in the next directory. */
export const MOVED = 2;
/** A slot has room for 29 bits of a hash, so with WORD_KEYS the directory supplies three. */
export const LEAST_WORD_DEPTH = 3;

/*
 * A page, the paper's FSet. Its slots start on a cache line, and eight of them make a group.
 *
 *   | header | GROUPS | MOST_ENTRIES | TAKEN_BYTES | TAKEN_ENTRIES | MOST_BYTES | slots … | records … |
 *
 *   slot:   | value: 32 | FROZEN | PRESENT | where its record is, or hash bits: 22 | USED | tag: 7 |
 *   record: | hash | label | the key's bytes … |
 */
export const GROUPS = 2;
export const MOST_ENTRIES = 3;
/** With TAKEN_ENTRIES one 64-bit word, so that one addition reserves both. */
export const TAKEN_BYTES = 4;
export const TAKEN_ENTRIES = 5;
export const MOST_BYTES = 6;
export const PAGE_HEADER_BYTES = 32;
export const GROUP_BYTES = 64;
export const VECTOR_BYTES = 16;
/** A slot has 22 bits for the place of its record, in words. */
export const LONGEST_PAGE_BYTES = 1 << 24;
export const SLOT_PRESENT = 1 << 30;

export const RECORD_HASH = 0;
export const RECORD_LABEL = 1;
export const RECORD_KEY = 2;
/** Stands in an entry of `collection` for a key that lies in its record: a reference to no blob. */
export const IN_PAGE = 1;

// A label is a key's length in bytes, plus one of these forms unless it is plain text or bytes.
export const LENGTH_MASK = 0xffff;
/** A number among keys of type 'primitive'. */
export const DOUBLE = 1 << 16;
/** A reference of `collection`'s, mostly to a blob: for a key that is long or has no other form. */
const BOXED = 2 << 16;
export const BOXED_LABEL = BOXED + 4;
/** In a batch, a key that the kernel must leave to JavaScript. */
export const NO_LABEL = -1;
/** Stands for any key that has the call's hash. No record has it. */
export const ANY_LABEL = 3 << 16;

// What the kernel is asked to do to a key.
export const FIND = 0;
export const INSERT_IF_ABSENT = 1;
export const STORE = 2;
export const ERASE = 3;
export const ADD_TO = 4;
/** As ADD_TO, but refused if the word would reach SMALL_SUM, so that as much again can follow. */
export const ADD_TO_SMALL = 5;
export const SMALL_SUM = 1 << 29;

// What it answers. With the negative ones, nothing has changed.
export const ABSENT = 0;
export const PRESENT = 1;
/** The era has moved on: refresh the lease, and ask again. */
export const STALE = -1;
/** The key's page is full or frozen, and must be replaced. */
export const REBUILD = -2;
/** The call needs a block retired or an error thrown, which only JavaScript can do. */
export const REFUSED = -3;
/** Another thread changed the slot first. */
export const LOST = -4;

/*
 * A thread's scratch space, through which keys go in and results come out.
 *
 *   | ANSWER | FOUND_KEY | FOUND_PAGE | STAMP | CENSUS (4) | KEY … | ITEMS … |
 */
export const ANSWER = 0;
/** The reference of the key that `locate` found if that is BOXED, and otherwise IN_PAGE. */
export const FOUND_KEY = 1;
export const FOUND_PAGE = 2;
/** Where `collect` goes on, and the last hash that it covers. */
export const RESUME = 1;
export const LAST_HASH = 2;
/** Tells one use of the ITEMS from another. */
export const STAMP = 3;
/** Entries and record bytes for a lower and an upper page. */
export const CENSUS = 4;
export const CENSUS_WORDS = 4;
export const KEY = 8;
export const ITEMS = KEY + ((LONGEST_KEY + VECTOR_BYTES) >> 2);

/*
 * One key of a batch, or one entry of a scan.
 *
 *   batch: | the key, or where its bytes are | label, then the answer | value | hash |
 *   scan:  | the key, or where its record is | where its slot is      | value | hash |
 */
export const ITEM_KEY = 0;
export const ITEM_LABEL = 1;
export const ITEM_STATUS = 1;
export const ITEM_SLOT = 1;
export const ITEM_VALUE = 2;
export const ITEM_HASH = 3;
export const ITEM_WORDS = 4;
