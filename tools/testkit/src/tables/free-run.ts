/** What a worker that runs at full speed and the thread that checks it have in common. */
import { Random } from '../random';
import { type Answer, adapt, type KeyCall, randomCall } from './calls';
import type { Subject } from './registration';
import { SHAPES, type ShapeName } from './shapes';

export interface FreeRun {
  subject: Subject;
  shape: ShapeName;
  handle: unknown;
  seed: number;
  span: number;
  /** `| CLOCK | ARRIVED |`, shared by all the workers of the run. */
  shared: Int32Array;
  /** `| START | END | ANSWER |` for each call. In shared memory, so that it outlasts a kill. */
  log: Int32Array;
  threads: number;
}

export const CLOCK = 0;
export const ARRIVED = 1;
export const START = 0;
export const END = 1;
export const ANSWER = 2;
export const ENTRY_WORDS = 3;

/** Numbers are never negative, so these three take the negative codes. */
const SPECIAL: Answer[] = [undefined, false, true];
export const encodeAnswer = (answer: Answer): number =>
  typeof answer === 'number' ? answer : ~SPECIAL.indexOf(answer);
export const decodeAnswer = (code: number): Answer => (code >= 0 ? code : SPECIAL[~code]);

/** Fills and empties the table in turn, so that it is always resizing. */
export function* callsOf({ seed, span, shape }: FreeRun): Generator<KeyCall, never> {
  const random = new Random(seed);
  for (let index = 0; ; index++) {
    const emptying = Math.floor(index / (6 * span)) % 2 === 1;
    const key = random.below(4) === 0 ? 0 : random.below(2 * span);
    yield adapt(randomCall(random, key, emptying ? 90 : 5), SHAPES[shape]) as KeyCall;
  }
}
