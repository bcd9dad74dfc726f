/** Calls that the kernel does whole. Whatever it cannot finish is declined, and takes the general way. */
import {
  ADD,
  type Batch,
  DECLINED,
  DELETE,
  type DirectCalls,
  INCREMENT,
  UNDECIDED,
} from '@threadhash/collection';
import type { Address, Counter } from '@threadhash/shared-mem';
import type { Exports, Kernel } from '../bridge/kernel';
import {
  ABSENT,
  ADD_TO,
  ANSWER,
  ERASE,
  INSERT_IF_ABSENT,
  KEY,
  NO_LABEL,
  PRESENT,
  REFUSED,
  STORE,
  WORD_KEYS,
} from '../bridge/layout';
import type { Keys } from '../data/keys';
import type { Values } from '../data/values';
import type { Resizer } from '../resize/resizer';
import { runFrom } from './batch';
import type { Parts } from './parts';
import { addRepeatsTogether } from './repeats';

abstract class Direct implements DirectCalls {
  readonly takesEncoded = true;
  protected readonly kernel: Kernel;
  protected readonly exports: Exports;
  protected readonly root: Address;
  private readonly size: Counter;
  protected readonly keys: Keys;
  private readonly values: Values;
  private readonly resizer: Resizer;

  constructor(private readonly parts: Parts) {
    this.kernel = parts.kernel;
    this.exports = parts.kernel.exports;
    this.root = parts.root;
    this.size = parts.size;
    this.keys = parts.keys;
    this.values = parts.values;
    this.resizer = parts.resizer;
  }

  has(key: unknown): number {
    const status = this.find(key);
    return status < 0 ? UNDECIDED : status;
  }

  get(key: unknown): unknown {
    const status = this.find(key);
    if (status === PRESENT) return this.values.valueOf(this.kernel.words[ANSWER]);
    return status === ABSENT ? undefined : DECLINED;
  }

  write(request: number, key: unknown, value: unknown): number {
    if (request === DELETE) return this.delete(key);
    const word = this.values.wordOf(value);
    if (word === undefined) return UNDECIDED;
    const status = this.apply(key, request === ADD ? INSERT_IF_ABSENT : STORE, word);
    if (status === ABSENT) this.size.add(1);
    return status < 0 ? UNDECIDED : status;
  }

  increment(key: unknown, amount: unknown): number | undefined {
    const { values } = this;
    if (!values.canAdd(amount)) return undefined;
    const status = this.apply(key, ADD_TO, amount);
    if (status < 0) return undefined;
    if (status === ABSENT) this.size.add(1);
    return values.valueOf(this.kernel.words[ANSWER]) as number;
  }

  runBatch(batch: Batch, single: (index: number) => void): boolean {
    const { request, operand } = batch;
    const hasOneAmount = request === INCREMENT && typeof operand !== 'object';
    if (hasOneAmount && !this.values.canAdd(operand)) return false;
    const first = hasOneAmount ? addRepeatsTogether(this.parts, batch, single) : 0;
    runFrom(this.parts, batch, first, (index) => {
      single(index);
      return true;
    });
    return true;
  }

  private delete(key: unknown): number {
    const status = this.apply(key, ERASE, 0);
    if (status === PRESENT) {
      this.size.add(-1);
      this.resizer.afterDeletes(1);
    }
    return status < 0 ? UNDECIDED : status;
  }

  protected abstract find(key: unknown): number;
  protected abstract apply(key: unknown, request: number, operand: number): number;
}

// A class for each form of key, so that neither call is compiled with the other's code in it.
class DirectWords extends Direct {
  protected find(key: unknown): number {
    this.kernel.enter();
    return this.keys.isWord(key) ? this.exports.findWord(this.root, key) : REFUSED;
  }

  protected apply(key: unknown, request: number, operand: number): number {
    this.kernel.enter();
    return this.keys.isWord(key)
      ? this.exports.writeWord(this.root, key, request, operand)
      : REFUSED;
  }
}

class DirectBytes extends Direct {
  protected find(key: unknown): number {
    this.kernel.enter();
    const label = this.keys.encode(key, KEY);
    return label === NO_LABEL ? REFUSED : this.exports.findBytes(this.root, label);
  }

  protected apply(key: unknown, request: number, operand: number): number {
    this.kernel.enter();
    const label = this.keys.encode(key, KEY);
    return label === NO_LABEL
      ? REFUSED
      : this.exports.writeBytes(this.root, label, request, operand);
  }
}

export function directCallsFor(parts: Parts): DirectCalls {
  return new (parts.keys.mode === WORD_KEYS ? DirectWords : DirectBytes)(parts);
}
