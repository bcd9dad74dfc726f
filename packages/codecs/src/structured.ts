import { Packr } from 'msgpackr';
import { putTogether } from './put-together';
import { takeApart } from './take-apart';

/** Fits the `Codec<T>` of every table. */
export interface StructuredCodec {
  encode(value: unknown): Uint8Array;
  // biome-ignore lint/suspicious/noExplicitAny: so that `new FlatMap<K, V>` takes it for any V
  decode(bytes: Uint8Array): any;
}

const packr = /* @__PURE__ */ new Packr({ useRecords: false });

/** A codec for values that keeps what `structuredClone` does, and throws on what it cannot copy. */
export const structured: StructuredCodec = {
  encode: (value) => packr.pack(takeApart(value)),
  decode: (bytes) => putTogether(packr.unpack(bytes)),
};
