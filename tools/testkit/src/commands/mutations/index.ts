import { IN_COLLECTION } from './collection';
import { IN_FLAT } from './flat';
import { IN_FSET } from './fset';
import type { Mutation } from './mutation';
import { IN_SHARED_MEM } from './shared-mem';
import { IN_TABLES } from './tables';

export type { Mutation };
export const MUTATIONS: Mutation[] = [
  ...IN_FSET,
  ...IN_SHARED_MEM,
  ...IN_COLLECTION,
  ...IN_TABLES,
  ...IN_FLAT,
];
