/** Makes random calls at full speed, with the real `Atomics`, and logs them. */
import { parentPort } from 'node:worker_threads';
import { type Answer, perform } from './calls';
import {
  ANSWER,
  ARRIVED,
  CLOCK,
  callsOf,
  END,
  ENTRY_WORDS,
  encodeAnswer,
  type FreeRun,
  START,
} from './free-run';
import { attach, load } from './load';
import { SHAPES } from './shapes';

parentPort?.on('message', async (run: FreeRun) => {
  const { shared, log } = run;
  const shape = SHAPES[run.shape];
  const table = attach(await load(run.subject), shape, run.handle);
  const calls = callsOf(run);
  Atomics.add(shared, ARRIVED, 1);
  // Spins, so that the workers are all on a core, or about to be, when they start.
  while (Atomics.load(shared, ARRIVED) < run.threads);
  for (let entry = 0; entry < log.length; entry += ENTRY_WORDS) {
    const call = calls.next().value;
    log[entry + START] = Atomics.add(shared, CLOCK, 1) + 1;
    log[entry + ANSWER] = encodeAnswer(perform(table, shape, call) as Answer);
    log[entry + END] = Atomics.add(shared, CLOCK, 1) + 1;
  }
  table.release();
  parentPort?.postMessage('done');
});
