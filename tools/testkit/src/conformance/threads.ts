/** What a real worker pins while it blocks or after it has died, and how that memory returns. */
import { equal, ok, throws } from 'node:assert/strict';
import { once } from 'node:events';
import type { Worker } from 'node:worker_threads';
import { range } from '../random';
import { auditAtRest } from '../tables/heap';
import type { Untyped } from '../tables/load';
import { type Checks, type Context, STRING_MAP } from './context';
import { Command, start } from './holding';

const MAX_BYTES = 1 << 20;
const KILOBYTE = 'x'.repeat(1000);

interface Holder {
  map: Untyped;
  worker: Worker;
  id: number;
  tell(command: Command): void;
}

function add(map: Untyped, prefix: string, kilobytes: number): void {
  for (const n of range(kilobytes)) map.set(`${prefix} ${n}`, KILOBYTE);
}

async function withHolder(
  context: Context,
  kilobytes: number,
  use: (holder: Holder) => unknown,
): Promise<void> {
  const map = context.newMap({ ...STRING_MAP, maxBytes: MAX_BYTES });
  add(map, 'old', kilobytes);
  const { worker, tell } = start('holder-worker', context.subject, map.handle);
  try {
    await once(worker, 'message');
    const id = Number(map.take('from the worker'));
    equal(id, worker.threadId);
    await use({ map, worker, id, tell });
  } finally {
    await worker.terminate();
  }
}

/** The worker pins 600 of the arena's 1024 KiB, until `letGo`. */
function roomReturnsAfter(letGo: (holder: Holder) => Promise<unknown>): Checks[string] {
  return (context) =>
    withHolder(context, 600, async (holder) => {
      const { map } = holder;
      map.clear();
      throws(() => add(map, 'new', 600), { name: 'OutOfMemoryError', message: /pin/ });
      await letGo(holder);
      add(map, 'new', 600);
      equal(map.size, 600);
      auditAtRest([map]);
    });
}

export const threadChecks: Checks = {
  'a blocked worker pins no later garbage': (context) =>
    withHolder(context, 100, ({ map }) => {
      for (const round of range(100)) {
        add(map, `round ${round}`, 100);
        map.clear();
      }
      ok(map.stats().bytesInUse < MAX_BYTES / 4);
    }),

  'pinned room returns after release': roomReturnsAfter(({ worker, tell }) => {
    tell(Command.Release);
    return once(worker, 'message');
  }),

  'pinned room returns after a watched worker exits': roomReturnsAfter(({ map, worker, tell }) => {
    map.watch(worker);
    tell(Command.Exit);
    return once(worker, 'exit');
  }),

  'pinned room returns after recover, which can be repeated': roomReturnsAfter(
    async ({ map, worker, id }) => {
      await worker.terminate();
      map.recover(id);
      map.recover(id);
    },
  ),
};
