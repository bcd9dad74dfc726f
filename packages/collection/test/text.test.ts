import { isUtf8 } from 'node:buffer';
import { Arena } from '@threadhash/shared-mem';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';

const RUNTIMES = {
  Buffer: [],
  'TextEncoder and TextDecoder': ['Buffer'],
  neither: ['Buffer', 'TextEncoder', 'TextDecoder'],
};

/** The modules as they load where those globals are missing. */
async function loadWithout(missing) {
  vi.resetModules();
  // The test runner needs Buffer to load a module, so it stays, but without its methods for text.
  for (const name of missing.filter((name) => name !== 'Buffer')) vi.stubGlobal(name, undefined);
  const { ucs2Write } = Buffer.prototype;
  if (missing.includes('Buffer')) Buffer.prototype.ucs2Write = undefined;
  const { nativeText } = await import('../src/data/text/native').finally(() => {
    Buffer.prototype.ucs2Write = ucs2Write;
    vi.unstubAllGlobals();
  });
  return {
    nativeText,
    ...(await import('../src/data/datum')),
    ...(await import('../src/data/data-type')),
    ...(await import('../src/data/text/unpack')),
    ...(await import('../src/data/text/pack')),
  };
}

const stagedWords = ({ staged, length }) => staged.slice(0, length).join();

/** Each kind of character first, last and throughout, at the lengths where the method changes. */
const TEXTS = [...Array(70).keys(), 4095, 4097, 10_001].flatMap((length) => {
  const plain = Array.from({ length }, (_, index) => (index % 36).toString(36)).join('');
  const odd = ['\0', '\x80', 'ÿ', 'Ã©', 'Ā', '\ufeff', '\ufffd', '\ud800', '\udc00', '😀'];
  return [plain, ...odd.flatMap((c) => [c + plain, plain + c, c.repeat(length)])];
});

describe.each(Object.entries(RUNTIMES))('with %s', (runtime, missing) => {
  test('any string comes back, and has the words that plain JavaScript gives it', async () => {
    const { Datum, resolveType, nativeText, packLatin1, packUtf16 } = await loadWithout(missing);
    const scratch = new Uint8Array(8);
    expect(nativeText.writeUtf16('a', scratch, 0)).toBe(runtime === 'Buffer');
    expect(nativeText.writeLatin1('a', scratch, 0)).toBe(runtime !== 'neither');
    const { lease } = new Arena({ maxBytes: 2 ** 22 });
    lease.enter();
    const datum = new Datum(lease, resolveType('value', 'string'));
    const wrong = TEXTS.filter((text) => {
      datum.stage(text);
      const staged = new Int32Array(text.length + 2).fill(datum.staged[0], 0, 1);
      if (!packLatin1(text, staged)) packUtf16(text, staged);
      datum.box();
      const back = datum.read(Int32Array.of(datum.reference), 0);
      datum.unbox();
      return back !== text || stagedWords(datum) !== stagedWords({ staged, length: datum.length });
    });
    expect(wrong).toEqual([]);
  });

  test('text is read from any offset of shared memory, even above 2 GiB', async () => {
    const { unpackLatin1, unpackUtf16 } = await loadWithout(missing);
    const { buffer } = new WebAssembly.Memory({ initial: 2 ** 16, maximum: 2 ** 16, shared: true });
    const [bytes, words] = [new Uint8Array(buffer), new Int32Array(buffer)];
    for (const start of [8, 2 ** 31 - 20, 2 ** 31 + 4, 2 ** 32 - 5000]) {
      const codes = Buffer.from(Array.from({ length: 5000 }, (_, index) => 7 * index + 100));
      bytes.set(codes, start);
      for (const length of [...Array(20).keys(), 100, 2500]) {
        const narrow = codes.toString('latin1', 0, length);
        const wide = codes.toString('utf16le', 0, 2 * length);
        expect(unpackLatin1(words, bytes, start / 4, length)).toBe(narrow);
        expect(unpackUtf16(words, bytes, start / 4, length)).toBe(wide);
      }
    }
  });
});

test('a slice is staged as the string that it spells, unless it is invalid UTF-8', async () => {
  const { Datum, resolveType } = await loadWithout([]);
  const { lease } = new Arena({ maxBytes: 2 ** 16 });
  const [bySlice, byString] = [1, 2].map(() => new Datum(lease, resolveType('key', 'string')));
  function check(codes) {
    const bytes = Buffer.from(codes);
    const isStaged = bySlice.stageSlice(Uint8Array.of(0xc3, ...codes, 0x80), 1, codes.length + 1);
    expect(isStaged).toBe(isUtf8(bytes));
    byString.stage(bytes.toString());
    if (isStaged) expect(stagedWords(bySlice)).toBe(stagedWords(byString));
  }
  for (const text of TEXTS) if (text.length < 20) check([...Buffer.from(text)]);
  const lead = fc.constantFrom(
    0x7f,
    0x80,
    0xc1,
    0xc2,
    0xdf,
    0xe0,
    0xed,
    0xef,
    0xf0,
    0xf4,
    0xf5,
    0xff,
  );
  const rest = fc.array(fc.constantFrom(0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf), {
    maxLength: 4,
  });
  fc.assert(
    fc.property(lead, rest, (first, others) => check([first, ...others])),
    { seed: 1, numRuns: 4000 },
  );
});
