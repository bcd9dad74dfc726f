/** The CRC-32 of zlib and PNG, eight bytes a step (Kounavis and Berry's slicing-by-8). */
const POLYNOMIAL = 0xedb88320;
const STEP_BYTES = 8;

/** From here on, Node's own routine is worth loading: it is several times as fast. */
const NATIVE_FROM_BYTES = 1 << 16;

let cachedTable: Int32Array | undefined;

/** Entry `256 * n + byte` is the remainder of that byte followed by `n` zeros. */
function makeTable(): Int32Array {
  const table = new Int32Array(256 * STEP_BYTES);
  for (let byte = 0; byte < 256; byte++) {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++)
      remainder = (remainder >>> 1) ^ (-(remainder & 1) & POLYNOMIAL);
    table[byte] = remainder;
  }
  for (let at = 256; at < table.length; at++) {
    table[at] = (table[at - 256] >>> 8) ^ table[table[at - 256] & 255];
  }
  return table;
}

/** Extends the checksum `previous` by `words`, whose length is even. */
export function crc32(previous: number, words: Int32Array): number {
  if (words.byteLength >= NATIVE_FROM_BYTES) {
    const zlib = globalThis.process?.getBuiltinModule?.('node:zlib');
    if (zlib?.crc32 !== undefined) return zlib.crc32(words, previous >>> 0) | 0;
  }
  cachedTable ??= makeTable();
  const table = cachedTable;
  let crc = ~previous;
  for (let at = 0; at < words.length; at += 2) {
    const low = words[at] ^ crc;
    const high = words[at + 1];
    crc =
      table[0x700 + (low & 255)] ^
      table[0x600 + ((low >>> 8) & 255)] ^
      table[0x500 + ((low >>> 16) & 255)] ^
      table[0x400 + (low >>> 24)] ^
      table[0x300 + (high & 255)] ^
      table[0x200 + ((high >>> 8) & 255)] ^
      table[0x100 + ((high >>> 16) & 255)] ^
      table[high >>> 24];
  }
  return ~crc;
}
