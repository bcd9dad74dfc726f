/** Wraps the globals through which threads affect each other, or could differ between runs. */
import { Random } from '../random';
import type { Thread } from './thread';

type Access = (view: Int32Array, index: number, a?: number, b?: number) => number;

const ACCESSES = [
  'load',
  'store',
  'compareExchange',
  'exchange',
  'add',
  'sub',
  'and',
  'or',
  'xor',
] as const;
/** Stands for the buffer's length, where an address is needed. */
const LENGTH_ADDRESS = -1;

let running: Thread | undefined;
let random = new Random(0);

/** Routes this worker's calls to a thread of a run, or with `undefined` back to the real thing. */
export function routeTo(thread: Thread | undefined): void {
  running = thread;
  if (thread) random = new Random(thread.index);
}

const addressOf = (view: Int32Array, index: number): number =>
  view.byteOffset + index * view.BYTES_PER_ELEMENT;

function interceptAccess(name: (typeof ACCESSES)[number]): void {
  const real = Atomics[name] as Access;
  (Atomics[name] as Access) = (view, index, a, b) => {
    const thread = running;
    if (!thread) return real(view, index, a, b);
    const address = addressOf(view, index);
    thread.beforeCall(address);
    const old = view[index];
    const result = real(view, index, a, b);
    if (thread.job.traced) {
      thread.trace(
        `${name}(${[index, a, b].filter((x) => x !== undefined).join(', ')}) = ${result}`,
      );
    }
    thread.afterCall(address, view[index] !== old);
    return result;
  };
}

/** Makes a step of a call that writes no word. */
function step<T>(thread: Thread, label: string, address: number, action: () => T): T {
  thread.beforeCall(address);
  if (thread.job.traced) thread.trace(label);
  const result = action();
  thread.afterCall(address, false);
  return result;
}

function interceptWaiting(): void {
  const { wait, notify } = Atomics;
  Atomics.wait = ((view: Int32Array, index: number, expected: number, timeoutMs = Infinity) => {
    const thread = running;
    if (!thread) return wait(view, index, expected, timeoutMs);
    const address = addressOf(view, index);
    return step(thread, `wait(${index}, ${expected}, ${timeoutMs})`, address, () =>
      wait(view, index, expected, 0) === 'not-equal'
        ? 'not-equal'
        : thread.wait(address, timeoutMs),
    );
  }) as typeof wait;
  Atomics.notify = ((view: Int32Array, index: number, count = Infinity) => {
    const thread = running;
    if (!thread) return notify(view, index, count);
    const address = addressOf(view, index);
    return step(thread, `notify(${index})`, address, () => thread.notify(address, count));
  }) as typeof notify;
}

function interceptGrowth(): void {
  const { grow } = SharedArrayBuffer.prototype;
  SharedArrayBuffer.prototype.grow = function (this: SharedArrayBuffer, length?: number): void {
    if (running) step(running, `grow(${length})`, LENGTH_ADDRESS, () => grow.call(this, length));
    else grow.call(this, length);
  };
  const { prototype } = WebAssembly.Memory;
  const addPages = prototype.grow;
  prototype.grow = function (this: WebAssembly.Memory, pages: number): number {
    const action = (): number => addPages.call(this, pages);
    return running && pages > 0
      ? step(running, `grow(+${pages})`, LENGTH_ADDRESS, action)
      : action();
  };
}

export function intercept(): void {
  ACCESSES.forEach(interceptAccess);
  interceptWaiting();
  interceptGrowth();
  for (const clock of [Date, performance]) {
    const real = clock.now.bind(clock);
    clock.now = () => running?.milliseconds ?? real();
  }
  Math.random = () => random.below(2 ** 32) / 2 ** 32;
}
