/**
 * Under `ulimit -v`, a reservation that succeeds can take the address space that the JavaScript heap
 * needs next, and V8 then ends the process. Only Linux says how much is left.
 */

/** For the heap, and for a few workers. */
const HEADROOM = 2 ** 29;
/** One arena's share of what is left beyond the headroom, and its least share of all that is left. */
const SHARE = 1 / 4;
const LEAST_SHARE = 1 / 32;

function bytesLeft(): number {
  try {
    const files = process.getBuiltinModule('node:fs');
    const figure = (file: string, pattern: RegExp): number =>
      Number(pattern.exec(files.readFileSync(`/proc/self/${file}`, 'utf8'))?.[1]);
    const limit = figure('limits', /^Max address space +(\d+)/m);
    return limit - 1024 * figure('status', /^VmSize:\s+(\d+) kB/m);
  } catch {
    return Number.NaN;
  }
}

/** The most that a default `maxBytes` should reserve: a power of two, or Infinity if unknown. */
export function affordableBytes(): number {
  const left = bytesLeft();
  if (Number.isNaN(left)) return Infinity;
  return 2 ** Math.floor(Math.log2(Math.max((left - HEADROOM) * SHARE, left * LEAST_SHARE, 1)));
}
