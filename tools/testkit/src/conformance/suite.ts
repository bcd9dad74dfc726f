import type { Checks } from './context';
import { handleChecks } from './handles';
import { iterationChecks } from './iteration';
import { memoryChecks } from './memory';
import { methodChecks } from './methods';
import { threadChecks } from './threads';
import { typeChecks } from './types';

export const CONFORMANCE: Checks = {
  ...typeChecks,
  ...methodChecks,
  ...iterationChecks,
  ...memoryChecks,
  ...handleChecks,
  ...threadChecks,
};
