/** Turns stored words back into a lowered key or value. The caller has protected what it reads. */
import { type Address, type Lease, PAYLOAD, type Pointer } from '@threadhash/shared-mem';
import { BIGINT, DOUBLE, formOf, lengthOf, OCTETS, UTF16 } from './blob';
import { ByteView } from './byte-view';
import type { DataType } from './data-type';
import { FIXED_BYTES, INT32, INT64, NUMBER, UINT32 } from './kinds';
import { asDouble, asInt64, asUint64, pair } from './pair';
import { CONSTANT_SHIFT, CONSTANT_TAG, CONSTANTS, INTEGER_TAG } from './reference';
import { DATA } from './text/pack';
import { unpackLatin1, unpackUtf16 } from './text/unpack';

export class Decoder {
  private readonly kind: number;
  private readonly size: number;
  private readonly view = new ByteView();

  constructor(
    private readonly lease: Lease,
    type: DataType,
  ) {
    this.kind = type.kind;
    this.size = type.size;
  }

  /** Fixed-width data. */
  ofWords(source: Int32Array, at: Address): unknown {
    const { kind } = this;
    if (kind === INT32) return source[at];
    if (kind === UINT32) return source[at] >>> 0;
    if (kind === FIXED_BYTES) return this.copyBytes(source, at, this.size);
    pair[0] = source[at];
    pair[1] = source[at + 1];
    if (kind === NUMBER) return asDouble[0];
    return kind === INT64 ? asInt64[0] : asUint64[0];
  }

  ofReference(reference: number): unknown {
    if (reference & INTEGER_TAG) return reference >> 1;
    if (reference & CONSTANT_TAG) return CONSTANTS[reference >> CONSTANT_SHIFT];
    return this.ofBlob(reference);
  }

  /** A blob of text or bytes, from `start` on, which is a multiple of four and within its length. */
  ofTail(blob: Pointer, start: number): string | Uint8Array {
    const { words } = this.lease;
    const form = formOf(words[blob + PAYLOAD]);
    const length = lengthOf(words[blob + PAYLOAD]) - start;
    const data = blob + PAYLOAD + DATA + (start >> (form === UTF16 ? 1 : 2));
    if (form === OCTETS) return this.copyBytes(words, data, length);
    if (form === UTF16) return unpackUtf16(words, this.view.of(words), data, length);
    return unpackLatin1(words, this.view.of(words), data, length);
  }

  private ofBlob(blob: Pointer): unknown {
    const { words } = this.lease;
    const form = formOf(words[blob + PAYLOAD]);
    if (form === DOUBLE) {
      pair[0] = words[blob + PAYLOAD + DATA];
      pair[1] = words[blob + PAYLOAD + DATA + 1];
      return asDouble[0];
    }
    const content = this.ofTail(blob, 0);
    if (form !== BIGINT) return content;
    return content[0] === '-' ? -BigInt(`0x${content.slice(1)}`) : BigInt(`0x${content}`);
  }

  private copyBytes(source: Int32Array, at: Address, length: number): Uint8Array {
    const start = at * Int32Array.BYTES_PER_ELEMENT;
    return this.view.of(source).slice(start, start + length);
  }
}
