/** What the scheduler's threads do to a table. This module runs in their workers. */
import type { ScheduledThread } from '../scheduler/plan';
import { adapt, type Call, isLookup, perform } from './calls';
import { attach, type Loaded, load, type Untyped } from './load';
import type { Subject } from './registration';
import { SHAPES, type Shape, type ShapeName } from './shapes';
import { REFUSALS, type Recorded } from './specification';

/** What one thread does: calls, or rounds of calls that harass thread 0, or recovery after it. */
export type Role = { calls: Call[] } | { rounds: Call[][] } | 'recover';

export interface Input {
  /** As JSON, which is quick to send and to look up. */
  subject: string;
  shape: ShapeName;
  handle: unknown;
  role: Role;
  cold: boolean;
  primed: boolean;
}

const loaded = new Map<string, Loaded>();

export async function prepare({ subject }: Input): Promise<void> {
  if (!loaded.has(subject)) loaded.set(subject, await load(JSON.parse(subject) as Subject));
}

function record(table: Untyped, shape: Shape, calls: Call[], thread: ScheduledThread): void {
  let blocked = false;
  for (const call of calls.map((call) => adapt(call, shape))) {
    // One time-out proves the point, and more pending writes would only weaken the check.
    if (blocked && !isLookup(call)) continue;
    const entry: Recorded = { thread: thread.index, call, start: thread.now(), end: Infinity };
    thread.log.push(entry);
    try {
      entry.result = perform(table, shape, call);
      entry.end = thread.now();
    } catch (error) {
      entry.refusal = REFUSALS.find((name) => name === (error as Error).name);
      if (!entry.refusal) throw error;
      blocked ||= entry.refusal === 'LockTimeoutError';
    }
  }
}

/** A key that no scenario uses. */
const WARM_UP: Call[] = [['has', 9999]];

export function play(
  { subject, shape: name, handle, role, cold, primed }: Input,
  thread: ScheduledThread,
): void {
  const shape: Shape = SHAPES[name];
  const table = thread.quietly(() => attach(loaded.get(subject) as Loaded, shape, handle));
  if (role === 'recover') {
    table.recover(thread.threadIds[0]);
  } else {
    if (!cold) thread.quietly(() => record(table, shape, WARM_UP, thread));
    if (primed) thread.pass();
    if ('calls' in role) record(table, shape, role.calls, thread);
    else {
      let round = 0;
      do record(table, shape, role.rounds[round++ % role.rounds.length], thread);
      while (thread.pass());
    }
  }
  if (cold) table.release();
  else thread.quietly(() => table.release());
}
