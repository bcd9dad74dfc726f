/** The most characters that `spell` takes. */
export const MOST_SPELLED = 16;

/**
 * The string of the first `length` bytes of four words, lowest byte first. There is a call for each
 * length because V8 runs it three times as fast as one that spreads an array, or goes native.
 */
export function spell(length: number, w0: number, w1: number, w2: number, w3: number): string {
  const a = w0 & 0xff;
  const b = (w0 >>> 8) & 0xff;
  const c = (w0 >>> 16) & 0xff;
  const d = w0 >>> 24;
  const e = w1 & 0xff;
  const f = (w1 >>> 8) & 0xff;
  const g = (w1 >>> 16) & 0xff;
  const h = w1 >>> 24;
  const i = w2 & 0xff;
  const j = (w2 >>> 8) & 0xff;
  const k = (w2 >>> 16) & 0xff;
  const l = w2 >>> 24;
  const m = w3 & 0xff;
  const n = (w3 >>> 8) & 0xff;
  const o = (w3 >>> 16) & 0xff;
  const p = w3 >>> 24;
  switch (length) {
    case 0:
      return '';
    case 1:
      return String.fromCharCode(a);
    case 2:
      return String.fromCharCode(a, b);
    case 3:
      return String.fromCharCode(a, b, c);
    case 4:
      return String.fromCharCode(a, b, c, d);
    case 5:
      return String.fromCharCode(a, b, c, d, e);
    case 6:
      return String.fromCharCode(a, b, c, d, e, f);
    case 7:
      return String.fromCharCode(a, b, c, d, e, f, g);
    case 8:
      return String.fromCharCode(a, b, c, d, e, f, g, h);
    case 9:
      return String.fromCharCode(a, b, c, d, e, f, g, h, i);
    case 10:
      return String.fromCharCode(a, b, c, d, e, f, g, h, i, j);
    case 11:
      return String.fromCharCode(a, b, c, d, e, f, g, h, i, j, k);
    case 12:
      return String.fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l);
    case 13:
      return String.fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m);
    case 14:
      return String.fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m, n);
    case 15:
      return String.fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o);
    default:
      return String.fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p);
  }
}
