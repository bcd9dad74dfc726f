/** The arguments, after the array, of each call that `work` makes to one function of `Atomics`. */
export function callsOf(name: 'load' | 'store', work: () => unknown): number[][] {
  const real = Atomics[name];
  const calls = [];
  Atomics[name] = (words, ...rest) => {
    calls.push(rest);
    return real(words, ...rest);
  };
  try {
    work();
  } finally {
    Atomics[name] = real;
  }
  return calls;
}

export const range = (count: number, first = 0): number[] =>
  Array.from({ length: count }, (_, index) => first + index);

const STEPS = ['load', 'store', 'compareExchange', 'exchange', 'add', 'and', 'or'];

/** Runs `work` with one of its `Atomics` calls throwing. False if it made too few to get there. */
export function overflowingAt(step: number, work: () => unknown): boolean {
  const real = Object.fromEntries(STEPS.map((name) => [name, Atomics[name]]));
  const overflow = new RangeError('Maximum call stack size exceeded');
  let calls = 0;
  for (const name of STEPS) {
    Atomics[name] = (...parameters) => {
      if (calls++ === step) throw overflow;
      return real[name](...parameters);
    };
  }
  try {
    work();
  } catch (error) {
    if (error !== overflow) throw error;
  } finally {
    Object.assign(Atomics, real);
  }
  return calls > step;
}
