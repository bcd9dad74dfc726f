/**
 * The runtime's own ways to copy text to and from bytes. A call costs as much as a few dozen
 * characters do in JavaScript, and after that it is ten to a hundred times as fast.
 *
 * Each method may decline, with false or undefined, and the caller then does the work itself.
 */
export interface NativeText {
  /** `bytes` is private. Declines text with a character above U+00FF, and may leave rubbish. */
  writeLatin1(text: string, bytes: Uint8Array, start: number): boolean;
  writeUtf16(text: string, bytes: Uint8Array, start: number): boolean;
  /** `bytes` may be shared. */
  readLatin1(bytes: Uint8Array, start: number, end: number): string | undefined;
  readUtf16(bytes: Uint8Array, start: number, end: number): string | undefined;
}

type Write = (this: Uint8Array, text: string, start: number, bytes: number) => number;
type Slice = (this: Uint8Array, start: number, end: number) => string;
type BufferMethods = Record<'latin1Write' | 'ucs2Write', Write> &
  Record<'latin1Slice' | 'ucs2Slice', Slice>;

/** V8 answers in constant time for a string that it keeps in one byte a character. */
const WIDE = /[\u0100-\uffff]/;
/** Some releases of Node take a buffer's offsets as signed 32-bit integers. */
const LAST_SAFE_OFFSET = 2 ** 31 - 1;

function slice(method: Slice, bytes: Uint8Array, start: number, end: number): string {
  return end <= LAST_SAFE_OFFSET
    ? method.call(bytes, start, end)
    : method.call(bytes.subarray(start, end), 0, end - start);
}

/** The methods behind Buffer's `write` and `toString`, which take any Uint8Array. */
function byBuffer(): NativeText {
  // Through globalThis, so that a bundler sees no reason to add its own Buffer.
  const { Buffer } = globalThis as unknown as { Buffer: { prototype: BufferMethods } };
  const { latin1Write, ucs2Write, latin1Slice, ucs2Slice } = Buffer.prototype;
  return {
    writeLatin1: (text, bytes, start) =>
      !WIDE.test(text) && latin1Write.call(bytes, text, start, text.length) === text.length,
    writeUtf16: (text, bytes, start) =>
      ucs2Write.call(bytes, text, start, 2 * text.length) === 2 * text.length,
    readLatin1: (bytes, start, end) => slice(latin1Slice, bytes, start, end),
    readUtf16: (bytes, start, end) => slice(ucs2Slice, bytes, start, end),
  };
}

/**
 * TextEncoder writes only UTF-8, which is Latin-1 only for ASCII. TextDecoder takes no shared
 * memory, and what it calls "latin1" is Windows-1252.
 */
function byEncodingStandard(): NativeText {
  const encoder = new TextEncoder();
  const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });
  const utf16 = new TextDecoder('utf-16le', { ignoreBOM: true });
  /** Declines where the decoder may have replaced something, such as a lone surrogate. */
  const unlessReplaced = (text: string): string | undefined =>
    text.includes('\ufffd') ? undefined : text;
  return {
    writeLatin1: (text, bytes, start) =>
      encoder.encodeInto(text, bytes.subarray(start, start + text.length)).read === text.length,
    writeUtf16: () => false,
    readLatin1(bytes, start, end) {
      const copy = new Uint8Array(bytes.subarray(start, end));
      const ascii = unlessReplaced(utf8.decode(copy));
      return ascii?.length === copy.length ? ascii : utf16.decode(new Uint16Array(copy));
    },
    readUtf16: (bytes, start, end) =>
      unlessReplaced(utf16.decode(new Uint8Array(bytes.subarray(start, end)))),
  };
}

const DECLINING: NativeText = {
  writeLatin1: () => false,
  writeUtf16: () => false,
  readLatin1: () => undefined,
  readUtf16: () => undefined,
};

/** Whether it agrees with the JavaScript that packs words, whatever the runtime or byte order. */
function isFaithful(native: NativeText): boolean {
  const words = Int32Array.of(0, 0, 0xd800ff80);
  const bytes = new Uint8Array(words.buffer);
  const wide = '\uff80\ud800';
  return (
    native.writeLatin1('abcd', bytes, 0) &&
    words[0] === 0x64636261 &&
    (!native.writeUtf16(wide, bytes, 4) || words[1] === words[2]) &&
    native.readLatin1(bytes, 8, 12) === '\x80\xff\x00\xd8' &&
    (native.readUtf16(bytes, 8, 12) ?? wide) === wide
  );
}

function choose(): NativeText {
  for (const make of [byBuffer, byEncodingStandard]) {
    try {
      const candidate = make();
      if (isFaithful(candidate)) return candidate;
    } catch {
      // The runtime lacks it.
    }
  }
  return DECLINING;
}

export const nativeText: NativeText = /* @__PURE__ */ choose();
