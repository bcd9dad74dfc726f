// Slides a window of keys along, growing and shrinking it, and acknowledges each write.
import { workerData } from 'node:worker_threads';
import { StripedMap } from '../dist/index.js';

const { handle, name, progress } = workerData;
const map = StripedMap.attach(handle);
let [added, deleted] = [0, 0];

for (;;) {
  while (added - deleted < 300) {
    map.set(`${name} ${added}`, `value ${added}`);
    Atomics.store(progress, 0, ++added);
  }
  while (added - deleted > 5) {
    map.delete(`${name} ${deleted}`);
    Atomics.store(progress, 1, ++deleted);
  }
}
