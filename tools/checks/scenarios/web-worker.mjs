import { answer } from './jobs.mjs';

const alive = new Promise((resolve) => {
  if ('Bun' in globalThis) resolve();
  else navigator.locks.request(self.name, () => new Promise(() => resolve()));
});

self.onmessage = ({ data }) => alive.then(() => self.postMessage(answer(data)));
