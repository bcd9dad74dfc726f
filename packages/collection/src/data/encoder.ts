/** Encodes a key or value as 32-bit words in private memory, where it is said to be staged. */
import { NULL } from '@threadhash/shared-mem';
import {
  BIGINT,
  DOUBLE,
  isBytes,
  LATIN1,
  labelFor,
  MAX_BLOB_LENGTH,
  OCTETS,
  UTF16,
  wordsFor,
} from './blob';
import { type BlobMemo, LONG_BLOB_WORDS } from './blob-memo';
import { ByteView } from './byte-view';
import type { DataType } from './data-type';
import { BYTES, FIXED_BYTES, INT32, INT64, NUMBER, STRING, UINT32, UINT64 } from './kinds';
import { asDouble, asInt64, asUint64, pair } from './pair';
import { CONSTANT_SHIFT, CONSTANT_TAG, CONSTANTS, INTEGER_TAG } from './reference';
import {
  DATA,
  DATA_BYTE,
  NATIVE_WRITE_FROM,
  packBytes,
  packLatin1,
  packLongLatin1,
  packLongUtf16,
  packUtf16,
} from './text/pack';
import { INVALID, narrowToLatin1, utf8ToUtf16 } from './text/utf8';

/** The high word of the one NaN that is stored. */
const NAN_HIGH = 0x7ff80000;

const SMALL_SCRATCH_WORDS = 16;
/** A scratch array longer than this is dropped when shorter data comes. */
const KEPT_SCRATCH_WORDS = 2 ** 16;

function widthOf({ kind, size }: DataType): number {
  if (kind === FIXED_BYTES) return wordsFor(size);
  return kind === NUMBER || kind === INT64 || kind === UINT64 ? 2 : 1;
}

export abstract class Encoder {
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
  /** What is known of how the staged data compares. Forgotten when other data is staged. */
  abstract readonly compared: BlobMemo<boolean>;
  private readonly stagedBytes = new ByteView();

  constructor(readonly type: DataType) {
    this.kind = type.kind;
    this.width = widthOf(type);
    this.boxed = type.kind >= STRING;
    this.length = this.width;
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

  /**
   * Encodes a range of bytes: as themselves for the kind BYTES, and as the string that they spell in
   * UTF-8 for STRING and PRIMITIVE. False for invalid UTF-8, and for any other kind.
   */
  stageSlice(bytes: Uint8Array, start: number, end: number): boolean {
    const length = end - start;
    const { size } = this.type;
    if (!this.boxed || length > MAX_BLOB_LENGTH || (size > 0 && length !== size)) return false;
    const isText = this.kind !== BYTES;
    const staged = this.startBlob(isText ? LATIN1 : OCTETS, length, wordsFor(length));
    return packBytes(bytes, start, end, staged) || !isText || this.stageUtf8(bytes, start, end);
  }

  stageReference(reference: number): true {
    this.length = 0;
    this.reference = reference;
    return true;
  }

  /** Replaces `staged` with an empty array that has room for so many words. */
  resize(words: number): void {
    this.staged = new Int32Array(words + SMALL_SCRATCH_WORDS);
    this.stagedBytes.forget();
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
    if (length >= NATIVE_WRITE_FROM) return this.stageLongText(text, form);
    if (!packLatin1(text, this.startBlob(form, length, wordsFor(length)))) {
      packUtf16(text, this.startBlob(UTF16, length, wordsFor(2 * length)));
    }
    return true;
  }

  private stageLongText(text: string, form: number): boolean {
    const { length } = text;
    if (length > MAX_BLOB_LENGTH) return false;
    const narrow = this.startBlob(form, length, wordsFor(length));
    if (!packLongLatin1(text, narrow, this.stagedBytes.of(narrow))) {
      const wide = this.startBlob(UTF16, length, wordsFor(2 * length));
      packLongUtf16(text, wide, this.stagedBytes.of(wide));
    }
    return true;
  }

  private stageUtf8(bytes: Uint8Array, start: number, end: number): boolean {
    const staged = this.startBlob(UTF16, 0, wordsFor(2 * (end - start)));
    const length = utf8ToUtf16(bytes, start, end, staged);
    if (length === INVALID) return false;
    const isNarrow = narrowToLatin1(staged, length);
    staged[0] = labelFor(isNarrow ? LATIN1 : UTF16, length);
    this.length = DATA + wordsFor(isNarrow ? length : 2 * length);
    return true;
  }

  private stageBytes(bytes: Uint8Array): boolean {
    const { length } = bytes;
    const { size } = this.type;
    if (length > MAX_BLOB_LENGTH || (size > 0 && length !== size)) return false;
    const staged = this.boxed ? this.startBlob(OCTETS, length, wordsFor(length)) : this.staged;
    if (length === 0) return true;
    staged[this.length - 1] = 0;
    this.stagedBytes.of(staged).set(bytes, this.boxed ? DATA_BYTE : 0);
    return true;
  }

  private startBlob(form: number, length: number, dataWords: number): Int32Array {
    const needed = DATA + dataWords;
    const room = this.staged.length;
    if (needed >= LONG_BLOB_WORDS) this.compared.forget();
    if (needed > room || (room > KEPT_SCRATCH_WORDS && needed < SMALL_SCRATCH_WORDS)) {
      this.resize(needed + (needed >> 2));
    }
    this.length = needed;
    this.reference = NULL;
    this.staged[0] = labelFor(form, length);
    return this.staged;
  }
}
