/** The 8-puzzle. A state is a number in base 9, whose digit `i` is the tile at place `i`. */
const SIDE = 3;
const PLACES = SIDE * SIDE;
const GAP = 0;
const WEIGHTS = Array.from({ length: PLACES }, (_, place) => PLACES ** place);

export const SOLVED = WEIGHTS.reduce((state, weight, place) => state + weight * place, 0);

const tileAt = (state: number, place: number): number =>
  Math.floor(state / WEIGHTS[place]) % PLACES;

/** The states that are one slide away. */
export function* neighbours(state: number): Generator<number> {
  const gap = WEIGHTS.findIndex((_, place) => tileAt(state, place) === GAP);
  const places = [gap - SIDE, gap + SIDE];
  if (gap % SIDE > 0) places.push(gap - 1);
  if (gap % SIDE < SIDE - 1) places.push(gap + 1);
  for (const place of places) {
    if (place < 0 || place >= PLACES) continue;
    yield state + tileAt(state, place) * (WEIGHTS[gap] - WEIGHTS[place]);
  }
}
