import { answer } from './jobs.mjs';

const alive = new Promise((resolve) => {
  if ('Bun' in globalThis) resolve();
  else navigator.locks.request(self.name, () => new Promise(() => resolve()));
});

// In a task, not a microtask: only then does Chromium still run pending microtasks after a kill.
self.onmessage = ({ data }) =>
  alive.then(() => setTimeout(async () => self.postMessage(await answer(data))));
