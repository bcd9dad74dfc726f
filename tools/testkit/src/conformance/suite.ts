import { bulkChecks } from './bulk';
import { callbackChecks } from './callbacks';
import { constructionChecks } from './construction';
import type { Checks } from './context';
import { equalityChecks } from './equality';
import { handleChecks } from './handles';
import { iterationChecks } from './iteration';
import { memoryChecks } from './memory';
import { methodChecks } from './methods';
import { setMethodChecks } from './set-methods';
import { sliceChecks } from './slices';
import { surroundingChecks } from './surroundings';
import { threadChecks } from './threads';
import { typeChecks } from './types';

export const CONFORMANCE: Checks = {
  ...typeChecks,
  ...methodChecks,
  ...iterationChecks,
  ...constructionChecks,
  ...callbackChecks,
  ...equalityChecks,
  ...setMethodChecks,
  ...bulkChecks,
  ...sliceChecks,
  ...memoryChecks,
  ...handleChecks,
  ...threadChecks,
};

/** These start workers, and no option bears on them, so one variant of a table stands for all. */
export const ONCE_FOR_A_TABLE: Checks = surroundingChecks;
