import type { Goal } from './goal';
import { jobTargets } from './job-targets';
import { mixTargets } from './mix-targets';
import { storeTargets } from './store-targets';

export { claims } from './claims';
export { judge, pointsOf, samePoint, type Verdict } from './goal';

export const targets: Goal[] = [...jobTargets, ...storeTargets, ...mixTargets];
