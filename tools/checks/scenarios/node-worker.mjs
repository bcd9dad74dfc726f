import { parentPort } from 'node:worker_threads';
import { answer } from './jobs.mjs';

parentPort.on('message', (call) => parentPort.postMessage(answer(call)));
