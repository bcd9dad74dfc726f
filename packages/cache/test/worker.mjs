/** Runs one of the jobs below on a cache, and posts its result. */
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { SharedCache, threadId } from '../dist/index.js';
import { randomFrom, range } from './support.mjs';

const { job, handle, counts, keys } = workerData;
const cache = SharedCache.attach(handle);
const random = randomFrom(threadId());
const valueFor = (key) => `${key}:`.padEnd(20 + 60 * random(), '.');

function check(key, value) {
  if (value !== undefined && !value.startsWith(`${key}:`)) throw new Error(`${key} has ${value}`);
}

const jobs = {
  fetchAll() {
    const load = async (key) => {
      Atomics.add(counts, key, 1);
      await sleep(2);
      return `${key}:${threadId()}`;
    };
    return Promise.all(range(counts.length).map((key) => cache.fetch(key, load)));
  },
  hang: () =>
    cache.fetch('key', () => {
      parentPort.postMessage('loading');
      return sleep(1e9);
    }),
  /** Goes on until it is killed, or until counts[0] is set. */
  async churn() {
    parentPort.postMessage('running');
    while (Atomics.load(counts, 0) === 0) {
      const key = Math.floor(keys * random());
      const choice = random();
      if (choice < 0.6) cache.set(key, valueFor(key), { ttlMs: choice < 0.1 ? 2 : Infinity });
      else if (choice < 0.7) cache.delete(key);
      else if (choice < 0.8) check(key, cache.get(key));
      else check(key, await cache.fetch(key, valueFor));
      Atomics.add(counts, 1, 1);
    }
  },
  overwrite() {
    parentPort.postMessage('running');
    for (let n = 0; ; n++) cache.set('key', n);
  },
  block() {
    cache.get(0);
    parentPort.postMessage('blocked');
    Atomics.wait(counts, 0, 0);
  },
};

parentPort.postMessage(await jobs[job]());
