import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { Arena, threadState } from '@threadhash/shared-mem';

const WORKER = new URL('./worker.mjs', import.meta.url);

export const sharedWords = (count) => new Int32Array(new SharedArrayBuffer(4 * count));

/** Starts a function of jobs.mjs in a worker. `maps` are pairs of a table and a map or set of it. */
export function startOnAll(job, maps, input) {
  const shared = maps.map(([{ url }, map]) => ({
    url,
    className: map.constructor.name,
    handle: map.handle,
  }));
  return new Worker(WORKER, { workerData: { job, shared, input }, execArgv: [] });
}

export const start = (job, table, map, input) => startOnAll(job, [[table, map]], input);

/** Rejects if the worker throws. */
export async function nextMessage(worker) {
  const [message] = await once(worker, 'message');
  return message;
}

/** What the job returned, once its worker has exited. */
export async function resultOf(worker) {
  const [result] = await Promise.all([nextMessage(worker), once(worker, 'exit')]);
  return result;
}

export const run = (job, table, map, input) => resultOf(start(job, table, map, input));

let nextId = 2 ** 29;

/**
 * Leaves in the arena what a thread would that had made this one's last calls and then died, at a
 * thousandth of the cost of a worker. Returns its id.
 */
export function feignDeath(map) {
  map.release();
  const state = threadState();
  const { id } = state;
  const { lease } = new Arena(undefined, map.arena.handle.memory);
  state.id = nextId;
  try {
    lease.enter();
  } finally {
    state.id = id;
  }
  lease.release = () => {};
  return nextId++;
}
