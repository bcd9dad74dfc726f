// Stands for a program's main thread: it owns the lru-cache that the workers reach by messages.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { LRUCache } from 'lru-cache';

const { ports, max } = workerData as { ports: MessagePort[]; max: number };
const cache = new LRUCache<string, string>({ max });

for (const port of ports) {
  port.on('message', (message: string | [key: string, value: string]) => {
    if (typeof message === 'string') port.postMessage(cache.get(message));
    else cache.set(...message);
  });
}
parentPort?.postMessage('listening');
