export { Arena, type ArenaHandle, type ArenaStats } from './arena/arena';
export { auditHeap, type HeapReport } from './arena/audit';
export type { ArenaOptions, ArenaTuning } from './arena/create';
export type { WatchedWorker } from './arena/watch';
export { BOARD_WORDS, Board } from './helping/announcement-board';
export { answerAll, ask, withdraw } from './helping/reader-questions';
export { COUNTER_WORDS, Counter } from './lease/counter';
export type { Lease } from './lease/lease';
export { Mutexes } from './locks/mutexes';
export { ReadWriteLocks } from './locks/read-write-locks';
export type { SharedMemory } from './memory/backing';
export { LockTimeoutError, OutOfMemoryError } from './memory/errors';
export { EMPTY_BLOCK, PAYLOAD } from './memory/offsets';
export {
  type Address,
  type BlockVisitor,
  NULL,
  type Pointer,
  TAG_BITS,
  tagOf,
  untag,
} from './memory/pointer';
export { CANCELLED, RECORD_BODY, UNANSWERED } from './recovery/announced-record';
export { LOCK_DATA_WORDS } from './recovery/lock-words';
export { threadId } from './threads/thread';

// Only for sibling packages and the test kit. They keep working, but the manual leaves them out.

export { DEFAULT_LOCK_TIMEOUT_MS } from './locks/waiter';
export { GRANULE_BYTES, KERNEL_LAYOUT } from './memory/offsets';
export { checkInteger, checkNumber, checkOptionNames, describe } from './memory/options';
export { randomWords } from './memory/random';
export { threadState } from './threads/thread';
