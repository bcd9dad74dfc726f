import { VECTOR_BYTES } from '../../src/bridge/layout';

/** Whether the bytes are well-formed UTF-8, by table 3-7 of the Unicode standard. */
export function isUtf8(bytes: usize, length: u32): bool {
  const end = bytes + length;
  let at = bytes;
  while (at < end) {
    const wide = i8x16.bitmask(v128.load(at));
    if (wide === 0) {
      at += VECTOR_BYTES;
      continue;
    }
    at += ctz(wide);
    if (at >= end) break;
    const lead = u32(load<u8>(at));
    const size: u32 = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (lead < 0xc2 || lead > 0xf4 || at + size > end) return false;
    // The second byte's range rules out long forms, surrogates and all above U+10FFFF.
    const least: u32 = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
    const most: u32 = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
    const second = u32(load<u8>(at + 1));
    if (second < least || second > most) return false;
    for (let index: u32 = 2; index < size; index++) {
      if ((load<u8>(at + index) & 0xc0) !== 0x80) return false;
    }
    at += size;
  }
  return true;
}
