/**
 * Where the arena keeps its own state. Offsets are in 32-bit words; 16 words make a cache line.
 *
 *   | header | bitmap 0 | blocks … | bitmap 1 | blocks … | … | reserve |
 */

/** Memory is handed out in granules of four words. */
export const GRANULE_SHIFT = 2;
export const GRANULE_WORDS = 4;
export const GRANULE_BYTES = 16;

/*
 * A block. Its era of birth has 54 bits: 32 in BIRTH, and the rest above the length in SHAPE.
 *
 *   | BIRTH | SHAPE | payload … |                   up to LENGTH_MASK words
 *   | - | - | - | length | BIRTH | SHAPE | payload … |     longer: SHAPE holds length 0
 */
export const BIRTH = 0;
export const SHAPE = 1;
/** The first word of a block that belongs to its user. */
export const PAYLOAD = 2;
export const LENGTH_BITS = 10;
export const LENGTH_MASK = 1023;
export const LONG_LENGTH = -1;
/** A pooled or pinned block needs no birth any more, so that word links it to the next. */
export const LINK = 0;

// The header. Its first two lines never change.

/** A permanent block with no payload, for pointers that mean "empty" yet are safe to follow. */
export const EMPTY_BLOCK = 4;
export const MAGIC = 8;
export const VERSION = 9;
export const IDENTITY = 10;
export const IDENTITY_WORDS = 4;
export const MAX_GRANULES = 14;
/** The caller's `maxBytes`, less what rounding left in MAX_GRANULES. */
export const ODD_BYTES = 15;
export const RETIRE_BATCH = 16;
export const POOL_WORDS = 17;
export const GROWTH_GRANULES = 18;
export const POISON = 19;

// Read by every operation, so alone on their line.
export const ERA = 32;
export const ERA_PERIOD = 33;
export const COMMITTED = 34;
/** Counts the times that a thread has asked the others to collect. Only compared for equality. */
export const REQUESTS = 35;
/** The low word of an era that pins much memory, or 0. */
export const AWAITED_ERA = 36;

/** Granules below this may be claimed. */
export const LIMIT = 48;
/** No granule from here up has ever been freed, so those that are free still hold zeros. */
export const DIRTY = 49;
export const TIGHT = 50;
export const FIRST_SLOT = 51;
/** Counts the times that a dormant slot came back into use. Only compared for equality. */
export const WAKINGS = 52;
/** About how many granules have been given back to the bitmap, modulo 2^32. */
export const TOTAL_FREED = 53;
/** Written through one object and read through another, to learn if they are the same memory. */
export const PROBE = 54;

/** Two words for each size class: where its search goes on, and the total freed when it began. */
export const CURSORS = 64;
/** Absorbs the bookkeeping of a thread that has no slot yet. Never read. */
export const NO_SLOT = 192;
export const HEADER_WORDS = 256;

/** What WebAssembly code needs to do `Lease.isCurrent` and `Lease.lengthOf` for itself. */
export const KERNEL_LAYOUT = { eraAddress: ERA, shapeOffset: SHAPE, lengthMask: LENGTH_MASK };

export const MAGIC_NUMBER = 0x54485248;
export const LAYOUT_VERSION = 2;

/*
 * A slot: all that one thread holds in the arena. Only its owner writes to it, and taking it by
 * compare-and-swap on OWNER orders each owner's plain accesses after those of the last.
 *
 *   | drafts, locks, question | OWNER, era, NEXT_SLOT | announcement | counters | pinned group | pool heads | ring of retired blocks | scratch |
 */

/** Two words, each NULL or an unpublished block that recovery frees. */
export const DRAFTS = 2;
export const DRAFT_COUNT = 2;
/** 0 when idle; thread id + 1 when leased; its negation when adopted just to be tidied. */
export const OWNER = 16;
export const ERA_LOW = 17;
export const ERA_HIGH = 18;
export const NEXT_SLOT = 19;
/** NULL, ARRIVING, a record, or a span. The one word here that helpers write too. */
export const ANNOUNCED = 20;
/** The board that the announcement is on. */
export const BOARD = 21;
/** Counts the slot's announcements, so that a reader can tell that the two words above agree. */
export const ANNOUNCEMENTS = 22;
/** Granules allocated less granules freed through this slot. Only the sum over slots means much. */
export const IN_USE = 32;
/** Granules that this slot has given back to the bitmap, modulo 2^32. */
export const FREED = 33;
/** A range of granules that nobody else knows of, which recovery frees. Empty when the end is 0. */
export const HELD_START = 34;
export const HELD_END = 35;
export const RING_HEAD = 36;
export const RING_SEALED = 37;
export const RING_TAIL = 38;
/** What has been retired since the last seal, counting long blocks as several. */
export const UNSEALED_WEIGHT = 39;
export const SEALED_ERA = 40;
/** The last of `Lease.nextSerial`. Only compared for equality. */
export const SERIAL = 42;
export const FIRST_GROUP = 44;
export const POOLS = 52;
/** Blocks up to this length are pooled, with one pool for each count of granules. */
export const POOLED_WORDS = 128;
export const RING = 84;
