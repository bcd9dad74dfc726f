import { parentPort, workerData } from 'node:worker_threads';
import { calls, open } from './lock-programs.mjs';

const { shared, job, log, name, mayPark = true } = workerData;
const opened = open(shared);
const { locks } = opened;

// As on a browser's main thread.
if (!mayPark) {
  Atomics.wait = () => {
    throw new TypeError('Atomics.wait cannot be called in this context');
  };
}

function sleepForEver() {
  parentPort.postMessage('holding');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}

function signLog() {
  log[1 + Atomics.add(log, 0, 1)] = name;
}

const jobs = {
  holdWrite() {
    locks.lock(0);
    sleepForEver();
  },
  holdRead() {
    locks.lockRead(0);
    sleepForEver();
  },
  write() {
    locks.lock(0);
    signLog();
    locks.unlock(0);
  },
  read() {
    locks.lockRead(0);
    signLog();
    locks.unlockRead();
  },
  hammer() {
    Atomics.add(log, 0, 1);
    while (Atomics.load(log, 0) < name);
    for (let round = 0; round < 20_000; round++) {
      calls.write(opened);
      if (shared.fair) calls.read(opened);
    }
  },
};

try {
  jobs[job]();
  parentPort.postMessage('done');
} catch (error) {
  parentPort.postMessage(error.name);
}
