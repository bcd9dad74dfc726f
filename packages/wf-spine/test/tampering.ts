/** Runs `work` with one function of `Atomics` replaced by `stand(real, ...arguments)`. */
export function withAtomic(name, stand, work) {
  const real = Atomics[name];
  Atomics[name] = (...parts) => stand(real, ...parts);
  try {
    return work();
  } finally {
    Atomics[name] = real;
  }
}

/** Makes the next `count` swaps fail, as if a rival had changed the cell and then changed it back. */
export function losing(count, work) {
  let left = count;
  const swap = (real, words, at, expected, next) =>
    left-- > 0 ? ~expected : real(words, at, expected, next);
  return withAtomic('compareExchange', swap, work);
}
