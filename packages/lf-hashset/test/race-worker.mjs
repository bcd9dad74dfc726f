import { parentPort, workerData } from 'node:worker_threads';
import { LockFreeMap, LockFreeSet } from '../dist/index.js';

const { barrier, threads, keys, rounds } = workerData;
const set = LockFreeSet.attach(workerData.set);
const map = LockFreeMap.attach(workerData.map);
const tally = { added: 0, deleted: 0, taken: 0, capacities: [] };

let passed = 0;
function meet() {
  passed += threads;
  Atomics.add(barrier, 0, 1);
  Atomics.notify(barrier, 0);
  for (let seen = Atomics.load(barrier, 0); seen < passed; seen = Atomics.load(barrier, 0)) {
    Atomics.wait(barrier, 0, seen);
  }
}

function phase(work) {
  meet();
  for (let key = 0; key < keys; key++) {
    work(key);
    map.increment(`hot ${key % 3}`);
  }
  meet();
  tally.capacities.push([set.stats().capacity, map.stats().capacity]);
}

for (let round = 0; round < rounds; round++) {
  phase((key) => {
    if (set.tryAdd(key)) tally.added++;
    map.increment(`key ${key}`);
  });
  phase((key) => {
    if (set.delete(key)) tally.deleted++;
    tally.taken += map.take(`key ${key}`) ?? 0;
  });
}
parentPort.postMessage(tally);
