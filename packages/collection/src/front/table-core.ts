import type { Lease } from '@threadhash/shared-mem';
import type { DirectCalls, Engine } from '../engine/engine';
import type { Operation } from '../engine/operation';

/** The part of `Table` that sibling packages may use. Each member is described there. */
export interface TableCore {
  readonly lease: Lease;
  readonly op: Operation;
  readonly engine: Engine;
  readonly direct: DirectCalls | undefined;
  requireKey(key: unknown): void;
  hasByEngine(key: unknown): boolean;
  write(request: number, wantsValue: boolean): boolean;
}
