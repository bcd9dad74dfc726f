/** Grows and shrinks a map for ever, and reports each step. */
import { parentPort, workerData } from 'node:worker_threads';

const exports = await import(`../../../${workerData.name}/dist/index.js`);
const [, MapClass] = Object.entries(exports).find(([name]) => name.endsWith('Map'));
const map = MapClass.attach(workerData.handle);
const keys = Array.from({ length: 12_000 }, (_, n) => `passing ${n}`);
for (;;) {
  map.incrementMany(keys);
  parentPort.postMessage('grown');
  map.deleteMany(keys);
  parentPort.postMessage('shrunk');
}
