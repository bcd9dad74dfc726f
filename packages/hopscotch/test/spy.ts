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
