/** Uses tables in a scope with no `crypto`, as in an AudioWorklet, whose global object is sealed. */
import { parentPort, workerData } from 'node:worker_threads';
import { extrasOf, load } from '../tables/load';
import type { Holding } from './holding';

const { subject, handle } = workerData as Holding;
Reflect.deleteProperty(globalThis, 'crypto');
Object.preventExtensions(globalThis);
const loaded = await load(subject);
const own = new loaded.Map([['made', 'in the worker']], loaded.options);
loaded.Map.attach(handle, extrasOf(loaded.options)).setMany(own);
parentPort?.postMessage(typeof crypto);
