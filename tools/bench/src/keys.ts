import type { Key } from './subject';
import type { Shape } from './workload';

export const GOLDEN = 0x9e3779b1 | 0;
const ZIPF_DRAWS = 2 ** 18;

/** Marsaglia's xorshift. The C++ driver draws the same numbers. */
export function nextRandom(state: number): number {
  const a = state ^ (state << 13);
  const b = a ^ (a >>> 17);
  return b ^ (b << 5);
}

/** Every key of the range, or undefined where a key is its own index. */
export function listKeys({ key, range }: Shape): Key[] | undefined {
  if (key !== 'string') return undefined;
  return Array.from({ length: range }, (_, i) => `k:${(Math.imul(i, GOLDEN) >>> 0).toString(36)}`);
}

/** A list in which the nth integer stands about 1/n as often as the first. */
export function listSkewedKeys({ range }: Shape): Key[] {
  return Array.from({ length: ZIPF_DRAWS }, (_, i) => Math.floor(range ** (i / ZIPF_DRAWS)) - 1);
}

/** Visits exactly `filled` indexes of the range, chosen at random but the same every time. */
export function forEachFilled({ range, filled }: Shape, visit: (index: number) => void): void {
  let random = GOLDEN;
  for (let index = 0, wanted = filled; wanted > 0; index++) {
    random = nextRandom(random);
    if ((random >>> 1) * 2 ** -31 * (range - index) >= wanted) continue;
    visit(index);
    wanted--;
  }
}
