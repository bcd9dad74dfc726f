export function start() {
  const name = crypto.randomUUID();
  const worker = new Worker(new URL('./web-worker.mjs', import.meta.url), { type: 'module', name });
  /** Bun has an event for it. Elsewhere, the worker holds a Web Lock until it exits. */
  const exited = () =>
    new Promise((resolve) => {
      if ('Bun' in globalThis) worker.addEventListener('close', resolve);
      else navigator.locks.request(name, resolve);
    });
  return {
    post: (message) => worker.postMessage(message),
    listen(listener) {
      worker.onmessage = ({ data }) => listener(data);
      worker.onerror = ({ message }) => listener({ error: message ?? 'The worker did not load.' });
    },
    stop: () => worker.terminate(),
    async kill(table, id) {
      const exit = exited();
      worker.terminate();
      await exit;
      table.recover(id);
    },
  };
}
