/**
 * One key or value on its way into or out of shared memory, as 32-bit words.
 *
 * Fixed-width data lies in the entry itself. For the rest the entry holds a reference:
 *
 *   | pointer to a blob  00 |    | 31-bit integer  1 |    | index into CONSTANTS  10 |
 *
 * One class serves all types, so that the call sites of a program with many stay monomorphic. Its
 * plain reads are of blobs and of entries that the caller has protected; see `Lease`.
 */
import { type Address, type Lease, NULL, PAYLOAD, TAG_BITS } from '@threadhash/shared-mem';
import {
  BIGINT,
  DOUBLE,
  formOf,
  isBytes,
  LATIN1,
  labelFor,
  lengthOf,
  MAX_BLOB_LENGTH,
  OCTETS,
  packLatin1,
  packUtf16,
  UTF16,
  unpackBytes,
  unpackText,
} from './blob';
import { BlobMemo, LONG_BLOB_WORDS, STAMP_WORDS, stampBlob } from './blob-memo';
import type { DataType } from './data-type';
import { BYTES, FIXED_BYTES, INT32, INT64, NUMBER, STRING, UINT32, UINT64 } from './kinds';

const CONSTANTS: readonly unknown[] = [undefined, null, false, true];
const INTEGER_TAG = 1;
const CONSTANT_TAG = 2;
const CONSTANT_SHIFT = 2;
/** The high word of the one NaN that is stored. */
const NAN_HIGH = 0x7ff80000;

const SMALL_SCRATCH_WORDS = 16;
/** A scratch array longer than this is dropped when shorter data comes. */
const KEPT_SCRATCH_WORDS = 2 ** 16;

const pair = new Int32Array(2);
const asDouble = new Float64Array(pair.buffer);
const asInt64 = new BigInt64Array(pair.buffer);
const asUint64 = new BigUint64Array(pair.buffer);

const wordsFor = (bytes: number): number => (bytes + 3) >>> 2;

export const isBlob = (reference: number): boolean => (reference & TAG_BITS) === 0;

function widthOf({ kind, size }: DataType): number {
  if (kind === FIXED_BYTES) return wordsFor(size);
  return kind === NUMBER || kind === INT64 || kind === UINT64 ? 2 : 1;
}

export class Datum {
  readonly kind: number;
  /** Its words in an entry. */
  readonly width: number;
  /** Whether that is a reference. */
  readonly boxed: boolean;
  /** The staged words: those of the entry, or of a blob's payload. */
  staged = new Int32Array(SMALL_SCRATCH_WORDS);
  /** How many they are. 0 when the reference holds the data itself. */
  length: number;
  /** The staged reference. NULL for a blob that `box` has yet to make. */
  reference = NULL;
  /** The entry words that `load` copied last. */
  readonly loaded: Int32Array;
  /** Forgotten when other data is staged. */
  readonly compared: BlobMemo<boolean>;
  /** Forgotten when the result goes to the user, who may change it. */
  readonly decoded: BlobMemo<unknown>;

  constructor(
    private readonly lease: Lease,
    readonly type: DataType,
  ) {
    this.kind = type.kind;
    this.width = widthOf(type);
    this.boxed = type.kind >= STRING;
    this.length = this.width;
    this.loaded = new Int32Array(this.width);
    this.compared = new BlobMemo(lease, 'all', (blob) => this.matchesBlob(blob));
    this.decoded = new BlobMemo(lease, 'last', (blob) => this.decodeReference(blob));
  }

  /** Encodes a lowered key or value. False if the type cannot hold it. Runs no user code. */
  stage(data: unknown): boolean {
    switch (this.kind) {
      case INT32:
        if (typeof data !== 'number' || (data | 0) !== data) return false;
        this.staged[0] = data;
        return true;
      case STRING:
        return typeof data === 'string' && this.stageText(data, LATIN1);
      default:
        return this.stageOther(data);
    }
  }

  /** Whether the entry words at `at`, which leave out the first `skip`, hold the staged data. */
  matches(source: Int32Array, at: Address, skip: number): boolean {
    if (this.boxed) return this.matchesReference(source[at]);
    for (let index = skip; index < this.width; index++) {
      if (source[at + index - skip] !== this.staged[index]) return false;
    }
    return true;
  }

  /** Copies the staged data into a blob, if it needs one and has none yet. */
  box(): void {
    if (!this.boxed || this.reference !== NULL) return;
    const { lease, staged, length } = this;
    const isLong = length >= LONG_BLOB_WORDS;
    const blob = lease.allocate(PAYLOAD + length + (isLong ? STAMP_WORDS : 0));
    const { words } = lease;
    if (!isLong) {
      for (let index = 0; index < length; index++) words[blob + PAYLOAD + index] = staged[index];
    } else {
      lease.guard(blob);
      words.set(staged.subarray(0, length), blob + PAYLOAD);
      stampBlob(lease, blob);
      lease.unguard(blob);
    }
    this.reference = blob;
  }

  /** Frees the blob that `box` made, unless `disown` has passed it to the table. */
  unbox(): void {
    const blob = this.reference;
    if (blob === NULL || !isBlob(blob)) return;
    this.reference = NULL;
    this.lease.free(blob);
  }

  disown(): void {
    this.reference = NULL;
  }

  /** Writes the entry words, less the first `skip`. Follows `box`. */
  store(target: Int32Array, at: Address, skip: number): void {
    if (this.boxed) target[at] = this.reference;
    else if (this.width === 1) target[at] = this.staged[0];
    else for (let i = skip; i < this.width; i++) target[at + i - skip] = this.staged[i];
  }

  load(source: Int32Array, at: Address, skip: number): void {
    for (let i = skip; i < this.width; i++) this.loaded[i] = source[at + i - skip];
  }

  /** Retires the blob that the loaded words name, if they do. */
  retireLoaded(): void {
    if (this.boxed && isBlob(this.loaded[0])) this.lease.retire(this.loaded[0]);
  }

  /** The lowered key or value that the loaded words hold. */
  decode(): unknown {
    const { loaded, kind } = this;
    if (kind === INT32) return loaded[0];
    if (this.boxed) return this.decodeReference(loaded[0]);
    if (kind === UINT32) return loaded[0] >>> 0;
    if (kind === FIXED_BYTES) return unpackBytes(loaded, 0, this.type.size);
    pair[0] = loaded[0];
    pair[1] = loaded[1];
    if (kind === NUMBER) return asDouble[0];
    return kind === INT64 ? asInt64[0] : asUint64[0];
  }

  /** As `decode`, within an attempt that may have to be repeated. */
  decodeOnce(): unknown {
    return this.boxed && isBlob(this.loaded[0]) ? this.decoded.of(this.loaded[0]) : this.decode();
  }

  private matchesReference(reference: number): boolean {
    const { length } = this;
    if (length === 0 || !isBlob(reference)) return reference === this.reference;
    return length < LONG_BLOB_WORDS ? this.matchesBlob(reference) : this.compared.of(reference);
  }

  private matchesBlob(blob: Address): boolean {
    const { length, staged } = this;
    const { words } = this.lease;
    const payload = blob + PAYLOAD;
    // The first word holds the length, so a shorter blob is never read past its end.
    for (let index = 0; index < length; index++) {
      if (words[payload + index] !== staged[index]) return false;
    }
    return true;
  }

  private stageOther(data: unknown): boolean {
    switch (this.kind) {
      case UINT32:
        if (typeof data !== 'number' || data >>> 0 !== data) return false;
        this.staged[0] = data;
        return true;
      case NUMBER:
        return typeof data === 'number' && this.stageDouble(data, 0);
      case INT64:
      case UINT64: {
        if (typeof data !== 'bigint') return false;
        asInt64[0] = data;
        const kept = this.kind === INT64 ? asInt64[0] : asUint64[0];
        return kept === data && this.stagePair(0);
      }
      case FIXED_BYTES:
      case BYTES:
        return isBytes(data) && this.stageBytes(data);
      default:
        return this.stagePrimitive(data);
    }
  }

  private stagePrimitive(data: unknown): boolean {
    if (typeof data === 'string') return this.stageText(data, LATIN1);
    if (typeof data === 'bigint') return this.stageText(data.toString(16), BIGINT);
    if (typeof data === 'number') {
      if (Object.is((data << 1) >> 1, data)) return this.stageReference((data << 1) | INTEGER_TAG);
      this.startBlob(DOUBLE, 0, pair.length);
      return this.stageDouble(data, 1);
    }
    const index = CONSTANTS.indexOf(data);
    return index >= 0 && this.stageReference((index << CONSTANT_SHIFT) | CONSTANT_TAG);
  }

  stageReference(reference: number): true {
    this.length = 0;
    this.reference = reference;
    return true;
  }

  private stageDouble(data: number, at: number): true {
    asDouble[0] = data;
    if (Number.isNaN(data)) {
      pair[0] = 0;
      pair[1] = NAN_HIGH;
    }
    return this.stagePair(at);
  }

  private stagePair(at: number): true {
    this.staged[at] = pair[0];
    this.staged[at + 1] = pair[1];
    return true;
  }

  private stageText(text: string, form: number): boolean {
    const { length } = text;
    if (length > MAX_BLOB_LENGTH) return false;
    if (!packLatin1(text, this.startBlob(form, length, wordsFor(length)))) {
      packUtf16(text, this.startBlob(UTF16, length, wordsFor(2 * length)));
    }
    return true;
  }

  private stageBytes(bytes: Uint8Array): boolean {
    const { length } = bytes;
    const { size } = this.type;
    if (length > MAX_BLOB_LENGTH || (size > 0 && length !== size)) return false;
    const staged = this.boxed ? this.startBlob(OCTETS, length, wordsFor(length)) : this.staged;
    if (length === 0) return true;
    staged[this.length - 1] = 0;
    new Uint8Array(staged.buffer).set(bytes, this.boxed ? Int32Array.BYTES_PER_ELEMENT : 0);
    return true;
  }

  private startBlob(form: number, length: number, dataWords: number): Int32Array {
    const needed = 1 + dataWords;
    const room = this.staged.length;
    if (needed >= LONG_BLOB_WORDS) this.compared.forget();
    if (needed > room || (room > KEPT_SCRATCH_WORDS && needed < SMALL_SCRATCH_WORDS)) {
      this.staged = new Int32Array(needed + (needed >> 2) + SMALL_SCRATCH_WORDS);
    }
    this.length = needed;
    this.reference = NULL;
    this.staged[0] = labelFor(form, length);
    return this.staged;
  }

  private decodeReference(reference: number): unknown {
    if (reference & INTEGER_TAG) return reference >> 1;
    if (reference & CONSTANT_TAG) return CONSTANTS[reference >> CONSTANT_SHIFT];
    const { words } = this.lease;
    const form = formOf(words[reference + PAYLOAD]);
    const length = lengthOf(words[reference + PAYLOAD]);
    const data = reference + PAYLOAD + 1;
    if (form === OCTETS) return unpackBytes(words, data, length);
    if (form === DOUBLE) {
      pair[0] = words[data];
      pair[1] = words[data + 1];
      return asDouble[0];
    }
    const text = unpackText(words, data, length, form === UTF16);
    if (form !== BIGINT) return text;
    return text[0] === '-' ? -BigInt(`0x${text.slice(1)}`) : BigInt(`0x${text}`);
  }
}
