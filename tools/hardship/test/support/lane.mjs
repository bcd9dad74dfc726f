/**
 * An endless series of string writes to keys of its own: add them all, overwrite them all, delete
 * them all. So the count of writes that have returned says what the table must hold.
 */
import { firstFailure, scatter, textOf } from './data.mjs';

const PHASES = 3;
const DELETING = 2;

export class Lane {
  /** `done` is a shared word. */
  constructor({ name, keys, longest, done }) {
    Object.assign(this, { name, keys, longest, done });
  }

  get count() {
    return Atomics.load(this.done, 0);
  }

  keyAt(write) {
    return `${this.name} ${write % this.keys}`;
  }

  /** What the key has after this write. */
  valueAt(write) {
    if (write < 0 || Math.floor(write / this.keys) % PHASES === DELETING) return undefined;
    return textOf(write, 1 + scatter(write, this.longest));
  }

  /** The first write of a worker may repeat the last of one that was killed. */
  write(map) {
    const { count } = this;
    const [key, value] = [this.keyAt(count), this.valueAt(count)];
    const old = value === undefined ? map.take(key) : map.swap(key, value);
    if (old !== this.valueAt(count - this.keys) && old !== value) {
      throw new Error(`Write ${count} of ${this.name} met ${old?.slice(0, 40)}`);
    }
    Atomics.store(this.done, 0, count + 1);
  }

  /** A key that has the wrong value. The write that was under way may have happened or not. */
  findWrongKey(map) {
    const { count, keys } = this;
    const wrong = firstFailure(Math.min(keys, count + 1), (age) => {
      const next = count - age + (age === 0 ? 0 : keys);
      const value = map.get(this.keyAt(next));
      return value === this.valueAt(next - keys) || (age === 0 && value === this.valueAt(next));
    });
    return wrong === undefined ? undefined : this.keyAt(count - wrong);
  }
}
