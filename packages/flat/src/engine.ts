/** The flat table as `collection` sees it. */
import {
  type DirectCalls,
  type Engine,
  type EngineContext,
  type EntrySink,
  type EntryVisitor,
  type KeyStore,
  type Operation,
  SCAN_END,
} from '@threadhash/collection';
import { type BlockVisitor, OutOfMemoryError } from '@threadhash/shared-mem';
import { Kernel } from './bridge/kernel';
import { HASH_KEY, KEY_MODE, ROOT_WORDS, SEED, VALUE_MODE, WORD_KEYS } from './bridge/layout';
import { directCallsFor } from './calls/direct';
import { Operations } from './calls/operations';
import type { Parts } from './calls/parts';
import { Scanner } from './calls/scanner';
import { Keys, keyModeOf } from './data/keys';
import { Values } from './data/values';
import { Resizer } from './resize/resizer';
import { Sizing } from './resize/sizing';

export class FlatEngine implements Engine {
  private readonly parts: Parts;
  private readonly operations: Operations;
  private readonly scanner: Scanner;

  constructor(
    private readonly context: EngineContext,
    pageEntries: number | undefined,
  ) {
    const { lease, root, size, schema, format, op } = context;
    const kernel = Kernel.of(lease);
    const mode = keyModeOf(schema);
    const sizing = new Sizing(lease, mode !== WORD_KEYS, pageEntries);
    const keys = new Keys(kernel, root, op, mode, sizing.longestKey);
    const resizer = new Resizer(kernel, root, size, sizing);
    this.parts = { kernel, root, size, keys, values: new Values(lease, op), resizer };
    this.operations = new Operations(this.parts, op);
    this.scanner = new Scanner(this.parts, format);
  }

  get keys(): KeyStore {
    return this.parts.keys;
  }

  initialize(capacity: number): void {
    const { kernel, root, keys, values, resizer } = this.parts;
    kernel.enter();
    const { words } = kernel.lease;
    words[root + KEY_MODE] = keys.mode;
    words[root + VALUE_MODE] = values.mode;
    words[root + SEED] = this.context.schema.seed0;
    words[root + SEED + 1] = this.context.schema.seed1;
    // Twice over, so that these are not the hashes of any small keys.
    for (let at = HASH_KEY; at < ROOT_WORDS; at++) {
      words[root + at] = kernel.exports.hashOfWord(root, kernel.exports.hashOfWord(root, at));
    }
    resizer.initialize(capacity);
  }

  find(op: Operation): boolean {
    return this.operations.find(op);
  }

  write(op: Operation): void {
    try {
      this.operations.write(op);
    } catch (error) {
      // The front then reclaims what this has freed, and tries again.
      if (error instanceof OutOfMemoryError) this.parts.resizer.compactor.compact();
      throw error;
    }
  }

  direct(): DirectCalls {
    return directCallsFor(this.parts);
  }

  scan(cursor: number, sink: EntrySink): number {
    return this.scanner.scan(cursor, sink);
  }

  capacity(): number {
    return this.parts.resizer.capacity();
  }

  reserve(entries: number, keyBytes?: number): void {
    this.parts.resizer.reserve(entries, keyBytes);
  }

  clear(deleteAll: () => void): void {
    deleteAll();
    this.parts.resizer.shrinkToFit();
  }

  inspect(visitBlock: BlockVisitor, visitEntry: EntryVisitor): void {
    this.parts.resizer.directories.forEachBlock(visitBlock);
    for (let cursor = 0; cursor !== SCAN_END; ) {
      cursor = this.scanner.scan(cursor, { add: visitEntry }, visitBlock);
    }
  }
}
