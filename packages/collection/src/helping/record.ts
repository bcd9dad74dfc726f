/**
 * An operation as a record in shared memory, from which any thread can stage it again.
 *
 *   | the board's words | HASH | KEY_TAIL | REQUEST | EXPECTS_ZERO | datum | datum … |
 *   datum: | REFERENCE | LENGTH | staged words, padded to a granule |
 *
 * A record holds copies and names no blob: each helper makes its own, and only the one whose change
 * takes effect passes them to the table. The body is written before it is announced, and is read
 * plainly.
 */
import {
  type Address,
  type Lease,
  NULL,
  PAYLOAD,
  type Pointer,
  RECORD_BODY,
  TAG_BITS,
} from '@threadhash/shared-mem';
import { resolveType } from '../data/data-type';
import { Datum } from '../data/datum';
import {
  COMPARE_AND_DELETE,
  COMPARE_AND_SET,
  DELETE,
  INCREMENT,
  LOOKUP,
  type Operation,
} from '../engine/operation';

const HASH = RECORD_BODY;
const KEY_TAIL = HASH + 1;
const REQUEST = KEY_TAIL + 1;
const EXPECTS_ZERO = REQUEST + 1;

// A datum has the shape and alignment of a blob, so that it can be decoded where it lies.
const REFERENCE = 0;
const LENGTH = 1;
const aligned = (words: number): number => (words + TAG_BITS) & ~TAG_BITS;
const DATA = aligned(EXPECTS_ZERO + 1);
const wordsOf = ({ length }: Datum): number => aligned(PAYLOAD + length);

/** A helper keeps no more scratch space than this beyond what the last record needed. */
const SPARE_WORDS = 1024;

export class Records {
  private readonly amount: Datum;

  constructor(private readonly lease: Lease) {
    this.amount = new Datum(lease, resolveType('value', 'primitive'));
  }

  /** A new record of a staged operation, or NULL if there is no room for one. */
  write(op: Operation, request: number): Pointer {
    if (request === INCREMENT) this.amount.stage(op.amount);
    const data = this.dataOf(op, request);
    const record = this.lease.tryAllocate(data.reduce((sum, datum) => sum + wordsOf(datum), DATA));
    if (record === NULL) return NULL;
    const { words } = this.lease;
    words[record + HASH] = op.hash;
    words[record + KEY_TAIL] = op.keyTail;
    words[record + REQUEST] = request;
    words[record + EXPECTS_ZERO] = Number(op.expectsZero);
    this.lease.guard(record);
    let at = record + DATA;
    for (const datum of data) {
      const { length, staged } = datum;
      words[at + REFERENCE] = length === 0 ? datum.reference : NULL;
      words[at + LENGTH] = length;
      for (let index = 0; index < length; index++) words[at + PAYLOAD + index] = staged[index];
      at += wordsOf(datum);
    }
    this.lease.unguard(record);
    return record;
  }

  /** Stages a record's operation in `op`, and returns its request. */
  read(record: Pointer, op: Operation): number {
    const { words } = this.lease;
    const request = words[record + REQUEST];
    op.hash = words[record + HASH];
    op.keyTail = words[record + KEY_TAIL];
    op.request = request;
    op.expectsZero = words[record + EXPECTS_ZERO] !== 0;
    op.wantsValue = request === INCREMENT;
    // As in `Table.write`.
    op.value.reference = NULL;
    let at = record + DATA;
    for (const datum of this.dataOf(op, request)) {
      this.readDatum(at, datum);
      if (datum === this.amount) {
        datum.loaded[0] = datum.length === 0 ? datum.reference : at;
        op.setAmount(datum.decode() as number | bigint);
      }
      at += wordsOf(datum);
    }
    return request;
  }

  private readDatum(at: Address, datum: Datum): void {
    const { words } = this.lease;
    const length = words[at + LENGTH];
    const spare = datum.staged.length - length;
    if (spare < 0 || spare > SPARE_WORDS) datum.resize(length);
    datum.compared.forget();
    const { staged } = datum;
    for (let index = 0; index < length; index++) staged[index] = words[at + PAYLOAD + index];
    datum.length = length;
    datum.reference = words[at + REFERENCE];
  }

  /** The data that a request uses. The rest are left over from earlier operations. */
  private dataOf({ key, value, expected, format }: Operation, request: number): Datum[] {
    if (request === LOOKUP || request === DELETE || format.valueWords === 0) return [key];
    if (request === INCREMENT) return [key, this.amount];
    if (request === COMPARE_AND_DELETE) return [key, expected];
    return request === COMPARE_AND_SET ? [key, value, expected] : [key, value];
  }
}
