import { workerData } from 'node:worker_threads';
import { LockFreeMap } from '@threadhash/lf-hashset';
import { structured } from '../dist/index.js';

const map = LockFreeMap.attach(workerData, { value: structured });
map.update('seen', (seen) => seen.add(new Date(2)));
