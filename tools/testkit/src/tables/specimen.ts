/** A tiny table in a tiny arena, and the inspection that follows each concurrent run on it. */
import { fail, ok } from 'node:assert/strict';
import { Arena, type ArenaTuning, type Pointer } from '@threadhash/shared-mem';
import { Random } from '../random';
import { addBallast, dropBallast } from './ballast';
import { adapt, type Call, type KeyCall, keysOf, perform, type Result } from './calls';
import { auditAtRest } from './heap';
import { backingOf, type Loaded, type Untyped } from './load';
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

export interface Limits {
  maxBytes: number;
  lockTimeoutMs: number;
  room?: number;
  valueBytes?: number;
}

/** The id of the thread that was killed, if one was. */
type Casualty = number | undefined;

/** The coordinator's number in a history. */
const INSPECTOR = -1;
const AFTER_RECOVERY: Call[] = [['swap', 0, 7], ['clear'], ['tryAdd', 1, 7]];

function tuningFor(seed: number, setupLength: number): ArenaTuning {
  const random = new Random(seed);
  return {
    retireBatch: random.pick([1, 1, 2, 8]),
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
  private readonly ballast: Pointer[];
  private readonly strandedBytes: number;

  constructor(
    private readonly setting: Setting,
    setup: KeyCall[],
    { maxBytes, lockTimeoutMs, room, valueBytes = 0 }: Limits,
  ) {
    this.strandedBytes = setting.subject.strandedBytes + valueBytes;
    const { subject, loaded, seed } = setting;
    const shape: Shape = SHAPES[setting.shape];
    this.shape = shape;
    this.arena = new Arena({
      maxBytes,
      backing: backingOf(loaded),
      tuning: tuningFor(seed, setup.length),
    });
    this.table = new loaded[shape.value ? 'Map' : 'Set']({
      ...(subject.blocks ? { lockTimeoutMs } : {}),
      ...loaded.tiny,
      ...shape.options,
      arena: this.arena,
      seed,
    });
    this.setup = setup.map((call) => adapt(call, shape) as KeyCall);
    for (const call of this.setup) this.perform(call);
    this.ballast = room === undefined ? [] : addBallast(this.arena, room);
    this.table.release();
  }

  perform(call: Call): Result {
    return perform(this.table, this.shape, adapt(call, this.shape));
  }

  /** Throws unless the history and the table now keep every promise. Returns the bytes stranded. */
  inspect(history: Recorded[], casualty: Casualty): number {
    const { table, strandedBytes } = this;
    const { blocks } = this.setting.subject;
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

    const check = (): number => {
      const { length } = observe(['entries']) as unknown[];
      const broken = findBrokenPromise(contentsAfter(this.setup), all, !this.shape.value);
      if (broken !== undefined) fail(broken);
      ok(
        Math.abs(table.size - length) <= Number(killed),
        `size is ${table.size} with ${length} keys`,
      );
      return auditAtRest([table], killed ? strandedBytes : 0);
    };

    if (killed) {
      // A table without locks needs no clean-up, so it is read before recovery as well.
      if (!blocks) observe(['getMany', ...keys]);
      table.recover(casualty);
    }
    dropBallast(this.arena, this.ballast);
    observe(['getMany', ...keys]);
    const stranded = check();
    if (killed) {
      // Reaches every lock, and any resize, that the thread may have left half done.
      for (const call of AFTER_RECOVERY) observe(call);
      check();
    }
    table.release();
    return stranded;
  }
}
