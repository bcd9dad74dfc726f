import { parentPort } from 'node:worker_threads';
import { answer } from './jobs.mjs';

parentPort.on('message', async (call) => parentPort.postMessage(await answer(call)));
