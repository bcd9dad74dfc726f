/** Lists entries in the order of their pages. The cursor is the lowest hash that is still to come. */
import { type EntryFormat, type EntrySink, SCAN_END } from '@threadhash/collection';
import { type BlockVisitor, NULL } from '@threadhash/shared-mem';
import {
  BOXED_LABEL,
  IN_PAGE,
  ITEM_HASH,
  ITEM_KEY,
  ITEM_SLOT,
  ITEM_VALUE,
  ITEM_WORDS,
  ITEMS,
  LAST_HASH,
  RECORD_KEY,
  RECORD_LABEL,
  RESUME,
  SLOT_PRESENT,
} from '../bridge/layout';
import type { Parts } from './parts';

/** The word before an entry tells `Keys.read` where the key is. */
const ENTRY = 1;
const WHOLE_PAGE = 2 ** 20;

/** Copies of the items of one step. No user code runs during a step, so all tables share it. */
let copies = new Int32Array(0);

export class Scanner {
  private readonly entry: Int32Array;

  constructor(
    private readonly parts: Parts,
    private readonly format: EntryFormat,
  ) {
    this.entry = new Int32Array(ENTRY + format.width + 1);
  }

  scan(cursor: number, sink: EntrySink, visitValue?: BlockVisitor): number {
    const { kernel, values } = this.parts;
    const { entry, format } = this;
    const { wanted = WHOLE_PAGE } = sink;
    kernel.enter();
    let end = this.collect(cursor, wanted);
    for (; end < 0; end = this.collect(cursor, wanted)) kernel.refresh();
    const last = kernel.words[LAST_HASH];
    const { words } = kernel.lease;
    const items = copies;
    for (let item = 0; item < end; item += ITEM_WORDS) {
      const record = items[item + ITEM_KEY];
      const value = items[item + ITEM_VALUE];
      entry[ENTRY - 1] = record;
      entry[ENTRY] = items[item + ITEM_HASH];
      if (format.keyBoxed) {
        const isBoxed = words[record + RECORD_LABEL] === BOXED_LABEL;
        // A boxed key that is deleted and added again takes a later slot, and would come twice.
        if (isBoxed && !(Atomics.load(words, items[item + ITEM_SLOT]) & SLOT_PRESENT)) continue;
        entry[ENTRY + 1] = isBoxed ? words[record + RECORD_KEY] : IN_PAGE;
      }
      values.expand(value, entry, ENTRY + 1 + format.keyWords);
      if (visitValue !== undefined && values.isOwnBlock(value)) visitValue(value);
      sink.add(entry, ENTRY);
    }
    return last === -1 ? SCAN_END : (last >>> 0) + 1;
  }

  /** Fills `copies`, and returns how many words of it. Negative if the era has moved on. */
  private collect(cursor: number, wanted: number): number {
    const { kernel, root } = this.parts;
    const { exports, words } = kernel;
    const page = exports.startScan(root, cursor, wanted);
    if (page === NULL) return -1;
    kernel.claimItems();
    let end = 0;
    do {
      const length = exports.collect(root, page, cursor, kernel.mostItems) * ITEM_WORDS;
      if (end + length > copies.length) {
        const larger = new Int32Array(2 * (end + length));
        larger.set(copies);
        copies = larger;
      }
      const target = copies;
      for (let index = 0; index < length; index++) target[end++] = words[ITEMS + index];
    } while (words[RESUME] !== 0);
    return kernel.lease.isCurrent() ? end : -1;
  }
}
