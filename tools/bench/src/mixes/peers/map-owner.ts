// The thread that owns the Map which the others reach by messages.
import { type MessagePort, parentPort } from 'node:worker_threads';
import type { Key } from '../subject';
import { MapTable } from './built-in';
import type { Method } from './messages';

const table = new MapTable(new Map());

parentPort?.on('message', (client: MessagePort) => {
  client.on('message', (calls: (Method | Key)[]) => {
    const answers = [];
    for (let i = 0; i < calls.length; i += 2) {
      const method = calls[i] as Method;
      answers.push(method === 'size' ? table.size : table[method](calls[i + 1]));
    }
    client.postMessage(answers);
  });
});
