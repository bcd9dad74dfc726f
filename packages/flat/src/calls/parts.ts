import type { Address, Counter } from '@threadhash/shared-mem';
import type { Kernel } from '../bridge/kernel';
import type { Keys } from '../data/keys';
import type { Values } from '../data/values';
import type { Resizer } from '../resize/resizer';

/** What every way of calling one table works with. */
export interface Parts {
  readonly kernel: Kernel;
  readonly root: Address;
  readonly size: Counter;
  readonly keys: Keys;
  readonly values: Values;
  readonly resizer: Resizer;
}
