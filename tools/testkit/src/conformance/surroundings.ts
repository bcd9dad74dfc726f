/** Promises about the scope that a table runs in, and about a reader that is held up. */
import { deepStrictEqual, ok } from 'node:assert/strict';
import { once } from 'node:events';
import { range } from '../random';
import { type Checks, STRING_MAP } from './context';
import { Command, start } from './holding';

/** Runs `meanwhile` before each atomic load of `read`, as if the thread were descheduled there. */
function heldUp<T>(read: () => T, meanwhile: () => void): T {
  const { load } = Atomics;
  const interrupted = (...args: unknown[]): unknown => {
    Atomics.load = load;
    meanwhile();
    Reflect.set(Atomics, 'load', interrupted);
    return Reflect.apply(load, Atomics, args);
  };
  Reflect.set(Atomics, 'load', interrupted);
  try {
    return read();
  } finally {
    Atomics.load = load;
  }
}

export const surroundingChecks: Checks = {
  async 'tables work with no crypto, and with a sealed global object'({ newMap, subject }) {
    const map = newMap(STRING_MAP);
    const { worker } = start('bare-worker', subject, map.handle);
    deepStrictEqual(await once(worker, 'message'), ['undefined']);
    deepStrictEqual([...map], [['made', 'in the worker']]);
  },

  async 'size never exceeds the most that the table held during the call'({ newMap, subject }) {
    const map = newMap(STRING_MAP);
    const { worker, command, tell } = start('partner-worker', subject, map.handle);
    const here = (): unknown => map.delete('k') || map.set('k', '');
    const there = (): void => {
      tell(Command.Toggle);
      while (Atomics.load(command, 0) !== Command.Hold) {
        ok(Atomics.wait(command, 0, Command.Toggle, 60_000) !== 'timed-out', 'The worker is stuck');
      }
    };
    try {
      await once(worker, 'message');
      // One thread counts all the additions and the other all the removals, each way round.
      for (const [add, remove] of [
        [here, there],
        [there, here],
      ]) {
        let rounds = 0;
        const churn = (): void => {
          for (const _ of range(3)) {
            add();
            remove();
          }
          rounds++;
        };
        churn();
        const size = heldUp(() => map.size, churn);
        ok(size <= 1 && rounds > 2, `size was ${size}, after ${rounds} rounds`);
      }
    } finally {
      await worker.terminate();
    }
  },
};
