import { Worker } from 'node:worker_threads';

export function start() {
  const worker = new Worker(new URL('./node-worker.mjs', import.meta.url));
  return {
    post: (message) => worker.postMessage(message),
    listen: (listener) => worker.on('message', listener),
    stop: () => worker.terminate(),
    async kill(table, id) {
      if (id !== worker.threadId) throw new Error(`threadId() gave ${id}, not ${worker.threadId}.`);
      table.watch(worker);
      await worker.terminate();
    },
  };
}
