import { deepStrictEqual, ok } from 'node:assert/strict';
import { blocksOf } from '@threadhash/collection';
import { auditHeap } from '@threadhash/shared-mem';
import type { Untyped } from './load';

/**
 * Checks that each block of the arena is exactly one of reachable, pooled or retired. `tables` are
 * all that live in it. Up to `strandedBytes` may be none of these. Returns how many are.
 */
export function auditAtRest(tables: Untyped[], strandedBytes = 0): number {
  const { faults, leakedBytes, miscountedBytes } = auditHeap(tables[0].arena, (visit) => {
    for (const table of tables) blocksOf(table, visit);
  });
  deepStrictEqual(faults, [], `Heap audit: ${faults.join('; ')}`);
  ok(leakedBytes <= strandedBytes, `Heap audit: ${leakedBytes} bytes leaked`);
  ok(
    Math.abs(miscountedBytes) <= strandedBytes,
    `Heap audit: bytesInUse is ${miscountedBytes} out`,
  );
  return leakedBytes;
}
