/** Puts a script on a table under the scheduler, and judges each run of it. */
import { fail } from 'node:assert/strict';
import type { Outcome, Plan } from '../scheduler/plan';
import type { Scheduler } from '../scheduler/scheduler';
import { growAhead } from './ballast';
import { isLookup } from './calls';
import type { Input, Role } from './programs';
import type { Event, Script } from './scenario';
import { fill } from './scenarios';
import type { Recorded } from './specification';
import { type Limits, type Setting, Specimen } from './specimen';

interface Cast extends Omit<Script, 'threads'> {
  roles: Role[];
  maxCalls?: number;
  maxBytes?: number;
}

/** What happened in a run, beyond its being right. */
export interface Performance extends Outcome {
  events: Event[];
  strandedBytes: number;
}

const PROGRAMS = new URL('./table-programs.js', import.meta.url).href;
/** Time is virtual, and a short wait takes few steps. */
const LIMITS = { maxBytes: 1 << 18, lockTimeoutMs: 100 };
/** An arena that is to be filled: the less ballast, the quicker its audit. */
const CRAMPED_BYTES = 1 << 16;
const SHORTEST_SPAN = 6;
const LONGEST_SPAN = 160;

const lengthOf = ({ arena }: Specimen): number => arena.lease.cover().length;

/** A number of keys that makes an empty table grow twice, or at least once, or else a few. */
export function spanOf(setting: Setting): number {
  const specimen = new Specimen(setting, [], LIMITS);
  let { capacity } = specimen.table.stats();
  const growths: number[] = [];
  for (const call of fill(setting.subject.grows ? LONGEST_SPAN : 0)) {
    specimen.perform(call);
    const before = capacity;
    capacity = specimen.table.stats().capacity;
    if (capacity > before && growths.push(call[1] + 1) === 2) break;
  }
  return Math.max(SHORTEST_SPAN, ...growths);
}

export class Stage {
  private readonly subject: string;
  private readonly limits: Limits;
  /** Taken from a twin, since `stats` tidies the heap. */
  private readonly capacity: number;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly setting: Setting,
    private readonly cast: Cast,
  ) {
    this.subject = JSON.stringify(setting.subject);
    const { room, maxBytes = room === undefined ? LIMITS.maxBytes : CRAMPED_BYTES } = cast;
    this.limits = { ...LIMITS, maxBytes, room, valueBytes: cast.valueBytes };
    this.capacity = new Specimen(setting, cast.setup, this.limits).table.stats().capacity;
  }

  async run(plan: Plan, traced = false): Promise<Performance> {
    const { subject, setting, cast } = this;
    const specimen = new Specimen(setting, cast.setup, this.limits);
    const { cold = false, primed = false } = cast;
    if (primed) growAhead(specimen.arena);
    const { handle } = specimen.table;
    const bytes = lengthOf(specimen);
    const roles: Role[] = plan.afterKill === undefined ? cast.roles : [...cast.roles, 'recover'];
    const inputs = roles.map(
      (role): Input => ({ subject, shape: setting.shape, handle, role, cold, primed }),
    );
    const events: Event[] = [];
    let strandedBytes = 0;

    const judge = ({ threads }: Outcome, threadIds: number[]): void => {
      if (lengthOf(specimen) > bytes) events.push('arena growth');
      const history = threads.flatMap(({ log }) => log as Recorded[]);
      const { killed } = threads[0];
      this.checkRefusals(history, killed && plan.afterKill === undefined);
      if (history.some(({ refusal }) => refusal === 'OutOfMemoryError'))
        events.push('a full arena');
      strandedBytes = specimen.inspect(history, killed ? threadIds[0] : undefined);
      const { capacity } = specimen.table.stats();
      if (capacity !== this.capacity)
        events.push(capacity > this.capacity ? 'growth' : 'shrinking');
    };
    const blocks = setting.subject.blocks !== false;
    const trial = {
      module: PROGRAMS,
      name: 'play',
      inputs,
      blocks,
      maxCalls: cast.maxCalls,
      judge,
    };
    return { ...(await this.scheduler.run(trial, plan, traced)), events, strandedBytes };
  }

  private checkRefusals(history: Recorded[], unrecovered: boolean): void {
    const { blocks } = this.setting.subject;
    for (const { refusal, call, thread } of history) {
      const mayWait = blocks === true || (blocks === 'writes' && !isLookup(call));
      const allowed =
        refusal === 'LockTimeoutError'
          ? unrecovered && mayWait
          : this.cast.room !== undefined && !isLookup(call);
      if (refusal && !allowed) fail(`Thread ${thread} got ${refusal} from ${call[0]}`);
    }
  }
}
