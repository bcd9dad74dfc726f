// One thread of a team.
import { workerData } from 'node:worker_threads';
import { GOLDEN } from '../random';
import { now, passBarrier } from '../threads/barrier';
import { serve } from '../threads/crew';
import { collectGarbage, keepFirst } from '../threads/garbage';
import { exercise } from './exercise';
import { forEachFilled, listKeys, listSkewedKeys, stringKey } from './keys';
import { timeInserts } from './latency';
import { BATCH, Operations } from './operations';
import type { Key, ScriptSubject, Table } from './subject';
import { subjects } from './subjects';
import type { Census, Shape, Tally, Trial } from './workload';

const { name, thread, exercised } = workerData;
const subject = subjects.find((each) => each.name === name) as ScriptSubject;
let table: Table;
let shape: Shape;
let keys: Key[] | undefined;
let skewedKeys: Key[] | undefined;

async function open(next: Shape, make: () => Table | Promise<Table>): Promise<void> {
  await commands.close();
  collectGarbage();
  shape = next;
  keys = listKeys(shape);
  skewedKeys = undefined;
  table = keepFirst('table', await make());
}

const commands = {
  async create(next: Shape): Promise<void> {
    await open(next, () => subject.create(next));
    const keyAt = shape.unlisted ? stringKey : (index: number) => keys?.[index] ?? index;
    const fill = () => forEachFilled(shape, (index) => table.tryAdd(keyAt(index)));
    if (table.batch) table.batch(fill);
    else fill();
  },

  share: (): unknown => table.handle,

  attach: (next: Shape, handle: unknown): Promise<void> =>
    open(next, () => subject.attach?.(handle as never) as Table),

  async run({ workload, threads, ms, seed }: Trial, barrier: BigInt64Array): Promise<Tally> {
    const tally: Tally = {
      start: 0,
      end: 0,
      operations: 0,
      lookups: 0,
      hits: 0,
      added: 0,
      removed: 0,
    };
    const { style, skewed, operations: total } = workload;
    if (skewed) skewedKeys ??= listSkewedKeys(shape);
    const random = Math.imul(seed * 1024 + thread + 1, GOLDEN);
    const drawn = skewed ? skewedKeys : keys;
    const operations = new Operations(workload, drawn, shape.range, random, tally);
    keepFirst('operations', operations);
    const more = total ? () => tally.operations < total / threads : () => now() < tally.start + ms;

    tally.start = passBarrier(barrier, threads);
    if (style === 'bytes') tally.bytesPerKey = (table.stats?.().bytesInUse ?? NaN) / shape.filled;
    else if (style === 'latency') timeInserts(table, total ?? 0, thread, threads, tally);
    else if (style === 'await' || subject.inFlight) {
      const { inFlight = 1 } = subject;
      const caller = async () => {
        do await operations.awaitedCalls(table, BATCH / inFlight);
        while (more());
      };
      await Promise.all(Array.from({ length: inFlight }, caller));
    } else {
      do operations[style](table);
      while (more());
    }
    tally.end = now();
    return tally;
  },

  async census(sweep: boolean): Promise<Census> {
    const size = await table.size;
    const capacity = subject.ours ? table.stats?.().capacity : undefined;
    if (!sweep) return { size, capacity };
    const answers = Array.from({ length: shape.range }, (_, i) => table.has(keys?.[i] ?? i));
    const found = (subject.inFlight ? await Promise.all(answers) : answers).filter(Boolean).length;
    return { size, capacity, found };
  },

  async close(): Promise<void> {
    await table?.close?.();
    table = undefined as never;
  },
};

export type Commands = typeof commands;

if (exercised && subject.ours) await exercise(subject);

serve(commands);
