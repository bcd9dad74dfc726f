/**
 * A reservation that succeeds can take the address space, or the last of the process's mappings, that
 * the JavaScript heap needs next, and V8 then ends the process. Only Linux says how much is left.
 */

/** For the heap, and for a few workers. */
const HEADROOM = 2 ** 29;
/** One arena's share of what is left beyond the headroom, and its least share of all that is left. */
const SHARE = 1 / 4;
const LEAST_SHARE = 1 / 32;
/** The part of the system's limit on mappings that may be in use when an arena is made. */
const USABLE_MAPPINGS = 3 / 4;

/** Empty where there is no such file. */
function readProc(path: string): string {
  try {
    return process.getBuiltinModule('node:fs').readFileSync(`/proc/${path}`, 'latin1');
  } catch {
    return '';
  }
}

const figureIn = (path: string, pattern: RegExp): number =>
  Number(pattern.exec(readProc(path))?.[1]);

function bytesLeft(): number {
  const limit = figureIn('self/limits', /^Max address space +(\d+)/m);
  return limit - 1024 * figureIn('self/status', /^VmSize:\s+(\d+) kB/m);
}

/** How many more mappings arenas may take, or Infinity if unknown. */
export function spareMappings(): number {
  const limit = figureIn('sys/vm/max_map_count', /^(\d+)/);
  if (Number.isNaN(limit)) return Infinity;
  return USABLE_MAPPINGS * limit - readProc('self/maps').split('\n').length;
}

/** The most that a default `maxBytes` should reserve: a power of two, or Infinity if unknown. */
export function affordableBytes(): number {
  const left = bytesLeft();
  if (Number.isNaN(left)) return Infinity;
  return 2 ** Math.floor(Math.log2(Math.max((left - HEADROOM) * SHARE, left * LEAST_SHARE, 1)));
}
