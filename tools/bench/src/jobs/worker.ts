// One thread of one way of doing a job.
import { workerData } from 'node:worker_threads';
import { now, passBarrier } from '../threads/barrier';
import { serve } from '../threads/crew';
import { collectGarbage } from '../threads/garbage';
import { jobs } from './index';
import type { Clock, ScriptWay } from './job';

export interface Lap {
  ms: number;
  items: number;
}

const { id, name, barrier, runners, ...seat } = workerData;
const way = jobs.find((job) => job.id === id)?.ways.find((each) => each.name === name);
const runner = await (way as ScriptWay<unknown>).start(seat);

const laps: Lap[] = [];
let startedAt = 0;
const clock: Clock = {
  start() {
    startedAt = passBarrier(barrier, runners);
  },
  stop(items) {
    laps.push({ ms: now() - startedAt, items });
  },
};

async function timed(action: () => unknown): Promise<{ ms: number; result: unknown }> {
  const start = now();
  const result = await action();
  return { ms: now() - start, result };
}

const commands = {
  async open(shared: unknown): Promise<unknown> {
    const opened = await runner.open?.(shared as never);
    collectGarbage();
    return opened;
  },
  async turn(turn: number): Promise<Lap[]> {
    await runner.turn(turn, clock);
    return laps.splice(0);
  },
  pack: () => runner.pack && timed(() => runner.pack?.()),
  merge: (packed: unknown) => timed(() => runner.merge?.(packed as never)),
  answer: () => runner.answer(),
};

export type Commands = typeof commands;

serve(commands);
