/** A tiny table in a tiny arena, and the inspection that follows each concurrent run on it. */
import { equal, fail, ok } from 'node:assert/strict';
import { Arena, type ArenaTuning } from '@threadhash/shared-mem';
import { Random } from '../random';
import { adapt, type Call, type KeyCall, keysOf, perform, type Result } from './calls';
import { auditAtRest } from './heap';
import type { Loaded, Untyped } from './load';
import type { Subject } from './registration';
import { SHAPES, type Shape, type ShapeName } from './shapes';
import { contentsAfter, findBrokenPromise, type Recorded } from './specification';

/** One variant in one shape. The seed decides its hashes and its arena's tuning. */
export interface Setting {
  subject: Subject;
  loaded: Loaded;
  shape: ShapeName;
  seed: number;
}

/** Whether a thread was killed, and if so its id. */
export type Casualty = number | undefined;

/** The coordinator's number in a history. */
const INSPECTOR = -1;
/** Room for the blocks of one operation in flight: its longest string, and a bucket array. */
const STRANDED_BYTES = 4096;
const SPARE_KEY = 9998;

function tuningFor(seed: number, setupLength: number): ArenaTuning {
  const random = new Random(seed);
  return {
    retireBatch: random.pick([1, 1, 2]),
    poolWords: random.pick([0, 32, 64]),
    growthBytes: 256,
    poison: true,
    // The low word of the era wraps at about the time that the threads run.
    firstEra: 2 ** 32 - 1 - random.below(2 * setupLength + 8),
  };
}

export class Specimen {
  readonly table: Untyped;
  readonly arena: Arena;
  private readonly shape: Shape;
  private readonly setup: KeyCall[];

  constructor(
    private readonly setting: Setting,
    setup: KeyCall[],
    { maxBytes, lockTimeoutMs }: { maxBytes: number; lockTimeoutMs: number },
  ) {
    const { subject, loaded, seed } = setting;
    const shape: Shape = SHAPES[setting.shape];
    this.shape = shape;
    this.arena = new Arena({ maxBytes, tuning: tuningFor(seed, setup.length) });
    this.table = new loaded[shape.value ? 'Map' : 'Set']({
      ...(subject.blocks ? { lockTimeoutMs } : {}),
      ...loaded.tiny,
      ...shape.options,
      arena: this.arena,
      seed,
    });
    this.setup = setup.map((call) => adapt(call, shape) as KeyCall);
    for (const call of this.setup) this.perform(call);
    this.table.release();
  }

  perform(call: Call): Result {
    return perform(this.table, this.shape, adapt(call, this.shape));
  }

  /** Throws unless the history and the table now keep every promise. Returns the bytes stranded. */
  inspect(history: Recorded[], casualty: Casualty): number {
    const { table } = this;
    const killed = casualty !== undefined;
    const keys = new Set([...this.setup, ...history.map(({ call }) => call)].flatMap(keysOf));
    const all = [...history];
    let clock = history.reduce(
      (latest, { start, end }) => Math.max(latest, end < Infinity ? end : start),
      0,
    );
    const observe = (given: Call): unknown => {
      const call = adapt(given, this.shape);
      const result = this.perform(call);
      all.push({ thread: INSPECTOR, call, start: ++clock, end: ++clock, result });
      return result;
    };

    if (killed) {
      // A table without locks needs no clean-up, so it is read before recovery as well.
      if (!this.setting.subject.blocks) observe(['getMany', ...keys]);
      table.recover(casualty);
      observe(['swap', 0, 7]);
      observe(['tryAdd', SPARE_KEY, 7]);
    }
    observe(['getMany', ...keys]);
    const { length } = observe(['entries']) as unknown[];
    const broken = findBrokenPromise(contentsAfter(this.setup), all, !this.shape.value);
    if (broken !== undefined) fail(broken);
    if (killed) ok(Math.abs(table.size - length) <= 1, `size is ${table.size} with ${length} keys`);
    else equal(table.size, length, `size is ${table.size} with ${length} keys, at rest`);
    const stranded = auditAtRest([table], killed ? STRANDED_BYTES : 0);
    table.release();
    return stranded;
  }
}
