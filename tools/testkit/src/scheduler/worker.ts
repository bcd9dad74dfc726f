/** A worker that plays the same seat in one run after another. */
import { setImmediate as nextTask } from 'node:timers/promises';
import { type MessagePort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { Board, Signal } from './board';
import { collectOldRuns } from './garbage';
import { intercept, routeTo } from './intercept';
import { type Job, Thread } from './thread';

const { buffer, seat, port } = workerData as {
  buffer: SharedArrayBuffer;
  seat: number;
  port: MessagePort;
};
const board = new Board(buffer);
const modules = new Map<string, Record<string, (input: unknown, thread?: Thread) => unknown>>();

async function play(thread: Thread): Promise<void> {
  const { module, name, input } = thread.job;
  const exports = modules.get(module) ?? (await import(module));
  modules.set(module, exports);
  await exports.prepare?.(input);
  routeTo(thread);
  try {
    exports[name](input, thread);
  } finally {
    routeTo(undefined);
  }
}

let last: Thread | undefined;
// The microtasks of an abandoned thread run over memory in any state, and nobody reads it again.
process.on('uncaughtException', (error) => {
  if (!last?.abandoned) throw error;
});
intercept();
Error.stackTraceLimit = 16;

for (;;) {
  const signal = board.receive(seat);
  const job: Job = receiveMessageOnPort(port)?.message;
  last = new Thread(seat, board, job, (report) => port.postMessage(report));
  last.abandoned = signal === Signal.Abandon;
  let failure: string | undefined;
  try {
    if (!last.abandoned) await play(last);
  } catch (error) {
    if (!last.abandoned) failure = (error as Error)?.stack ?? String(error);
  }
  last.finish(failure);
  await nextTask();
  collectOldRuns();
}
