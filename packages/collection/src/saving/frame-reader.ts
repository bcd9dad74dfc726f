/** Finds the frames in chunks that are cut anywhere, and checks them. */
import { crc32 } from './checksum';
import { damaged, notSaved, otherVersion, truncated } from './errors';
import {
  ALIGNMENT,
  BODY_BYTES,
  CHECK_BYTES,
  COUNT,
  HEAD_BYTES,
  type Head,
  KEY_FORM,
  MAGIC,
  PRELUDE_BYTES,
  VALUE_FORM,
  VERSION,
  VERSION_WORD,
} from './format';

/** `body` starts its buffer, and is overwritten after the call. Returns false for the end frame. */
export type FrameVisitor = (head: Head, body: Uint8Array) => boolean;

export class FrameReader {
  /** The part being gathered. It is a copy, so the caller may reuse or share its chunks. */
  private part = new Uint8Array(PRELUDE_BYTES);
  private filled = 0;
  private wanted = PRELUDE_BYTES;
  /** Takes the part once it is whole. Undefined after the end frame. */
  private next: (() => void) | undefined = this.readPrelude;
  private position = 0;
  private crc = 0;

  constructor(private readonly visit: FrameVisitor) {}

  push(chunk: Uint8Array): void {
    for (let at = 0; at < chunk.length; ) {
      if (this.next === undefined) throw damaged(`data follows its end, at byte ${this.position}`);
      const piece = chunk.subarray(at, at + this.wanted - this.filled);
      this.gather(piece);
      at += piece.length;
      if (this.filled === this.wanted) this.next();
    }
  }

  finish(): void {
    if (this.next === undefined) return;
    if (this.position < PRELUDE_BYTES) this.checkMagic();
    throw truncated(this.position);
  }

  /** Grows with the bytes that have come, never to a length that the data only claims. */
  private gather(piece: Uint8Array): void {
    const needed = this.filled + piece.length;
    if (needed > this.part.length) {
      const larger = new Uint8Array(Math.min(2 * needed, this.wanted));
      larger.set(this.part.subarray(0, this.filled));
      this.part = larger;
    }
    this.part.set(piece, this.filled);
    this.filled = needed;
    this.position += piece.length;
  }

  private expect(bytes: number, next: (() => void) | undefined): void {
    this.filled = 0;
    this.wanted = bytes;
    this.next = next;
  }

  private words(): Int32Array {
    return new Int32Array(this.part.buffer, 0, this.filled / Int32Array.BYTES_PER_ELEMENT);
  }

  private checkMagic(): void {
    if (MAGIC.some((byte, at) => at < this.filled && this.part[at] !== byte)) throw notSaved();
  }

  private checkedWords(): Int32Array {
    const words = this.words();
    this.crc = crc32(this.crc, words.subarray(0, -1));
    if (this.crc === words[words.length - 1]) return words;
    throw damaged(`the checksum at byte ${this.position - CHECK_BYTES} does not match`);
  }

  private readPrelude(): void {
    this.checkMagic();
    const words = this.words();
    if (words[VERSION_WORD] !== VERSION) throw otherVersion(words[VERSION_WORD] >>> 0, VERSION);
    this.crc = crc32(0, words);
    this.expect(HEAD_BYTES + CHECK_BYTES, this.readHead);
  }

  private readHead(): void {
    const words = this.checkedWords();
    const bodyBytes = words[BODY_BYTES] >>> 0;
    if (bodyBytes % ALIGNMENT !== 0) throw damaged(`a frame has the odd length ${bodyBytes}`);
    const head = {
      count: words[COUNT] >>> 0,
      keyForm: words[KEY_FORM],
      valueForm: words[VALUE_FORM],
    };
    this.expect(bodyBytes + CHECK_BYTES, () => {
      this.checkedWords();
      const goesOn = this.visit(head, this.part.subarray(0, bodyBytes));
      this.expect(HEAD_BYTES + CHECK_BYTES, goesOn ? this.readHead : undefined);
    });
  }
}
