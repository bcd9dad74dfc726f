import { GOLDEN, nextRandom } from '../random';
import type { Key } from './subject';
import type { Shape } from './workload';

const ZIPF_DRAWS = 2 ** 18;

export const stringKey = (index: number): string =>
  `k:${(Math.imul(index, GOLDEN) >>> 0).toString(36)}`;

/** Every key of the range, or undefined where a key is its own index or is made when needed. */
export function listKeys({ key, range, unlisted }: Shape): Key[] | undefined {
  if (key !== 'string' || unlisted) return undefined;
  return Array.from({ length: range }, (_, index) => stringKey(index));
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
