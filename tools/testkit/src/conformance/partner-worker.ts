/** Adds the key 'k' if it is absent, and otherwise deletes it, each time that it is told to. */
import { parentPort, workerData } from 'node:worker_threads';
import { extrasOf, load } from '../tables/load';
import { Command, type Holding } from './holding';

const { subject, handle, command } = workerData as Holding;
const loaded = await load(subject);
const map = loaded.Map.attach(handle, extrasOf(loaded.options));
parentPort?.postMessage('ready');
for (;;) {
  while (Atomics.load(command, 0) === Command.Hold) Atomics.wait(command, 0, Command.Hold);
  if (!map.delete('k')) map.set('k', '');
  Atomics.store(command, 0, Command.Hold);
  Atomics.notify(command, 0);
}
