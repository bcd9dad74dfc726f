/** Two workers count into a lock-free map, a wait-free one and one with locks, all made of the sorted bucket. */
import { once } from 'node:events';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import type { MapConstructor } from '@threadhash/collection';
import type { BucketOptions } from '@threadhash/fset';
import { LockFreeMap } from '@threadhash/lf-hashset';
import { StripedMap } from '@threadhash/striped';
import { WaitFreeMap } from '@threadhash/wf-hashset';
import { sortedBucket as bucket } from './sorted-bucket.js';

const CLASSES: MapConstructor<BucketOptions>[] = [LockFreeMap, WaitFreeMap, StripedMap];
const KEYS = 20_000;

if (isMainThread) {
  // Binary search pays in long buckets.
  const maps = CLASSES.map(
    (Class) => new Class({ key: 'int32', value: 'int32', bucket, maxLoad: 32 }),
  );
  const options = { workerData: maps.map((map) => map.handle) };
  await Promise.all([0, 1].map(() => once(new Worker(new URL(import.meta.url), options), 'exit')));
  for (const map of maps) {
    console.log(`${map.constructor.name}: ${map.size} keys, counted`, new Set(map.values()));
  }
} else {
  for (const [index, Class] of CLASSES.entries()) {
    // Code does not travel in a handle, so each thread passes the bucket again.
    const map = Class.attach(workerData[index], { bucket });
    for (let key = 0; key < KEYS; key++) map.increment(key);
  }
}
