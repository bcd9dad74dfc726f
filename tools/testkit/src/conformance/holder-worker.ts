/** Uses a table, and then blocks without yielding, until it is told what to do next. */
import { parentPort, workerData } from 'node:worker_threads';
import { extrasOf, load } from '../tables/load';
import { Command, type Holding } from './holding';

const { subject, handle, command } = workerData as Holding;
const loaded = await load(subject);
const map = loaded.Map.attach(handle, extrasOf(loaded.options));
map.set('from the worker', String(loaded.exports.threadId()));
parentPort?.postMessage('holding');

Atomics.wait(command, 0, Command.Hold);
if (Atomics.load(command, 0) === Command.Exit) process.exit();
map.release();
parentPort?.postMessage('released');
Atomics.wait(command, 0, Command.Release);
