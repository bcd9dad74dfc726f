// Small programs with known faults, for the tests of the scheduler.
const LOCK = 0;
const COUNT = 1;

export function racyIncrement({ words }) {
  Atomics.store(words, COUNT, Atomics.load(words, COUNT) + 1);
}

export function atomicIncrement({ words }) {
  Atomics.add(words, COUNT, 1);
}

export function signName({ words }, thread) {
  for (let call = 0; call < 2; call++) thread.log.push(Atomics.add(words, COUNT, 1));
}

/** Thread 0 follows a pointer with a plain read, while thread 1 frees what it names. */
export function useAfterFree({ words }, thread) {
  if (thread.index === 1) {
    Atomics.store(words, 0, 1);
    words[2] = -1;
  } else if (words[2 + Atomics.load(words, 0)] === -1) throw new Error('read freed memory');
}

/** Thread 0 fails only if it sees the moment between the two stores of thread 1, twice over. */
export function needsTwoPreemptions({ words }, thread) {
  if (thread.index === 1) {
    Atomics.store(words, COUNT, 1);
    Atomics.store(words, COUNT, 2);
  } else if (Atomics.load(words, COUNT) === 0 && Atomics.load(words, COUNT) === 1) {
    throw new Error('saw both');
  }
}

function incrementUnderLock(words, pause, wake) {
  while (Atomics.compareExchange(words, LOCK, 0, 1) !== 0) pause();
  try {
    racyIncrement({ words });
  } finally {
    words[2]++;
    Atomics.store(words, LOCK, 0);
    wake();
  }
}

const nothing = () => {};

export function spinLock({ words }) {
  incrementUnderLock(words, nothing, nothing);
}

export function parkingLock({ words }) {
  incrementUnderLock(
    words,
    () => Atomics.wait(words, LOCK, 1),
    () => Atomics.notify(words, LOCK, 1),
  );
}

export function lockThatWakesNobody({ words }) {
  incrementUnderLock(words, () => Atomics.wait(words, LOCK, 1), nothing);
}

export function lockWithTimeout({ words, parks }, thread) {
  const start = performance.now();
  const pause = () => {
    if (parks) Atomics.wait(words, LOCK, 1, 3_600_000);
    if (performance.now() - start >= 1000) throw new RangeError('timed out');
  };
  try {
    incrementUnderLock(words, pause, () => Atomics.notify(words, LOCK));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    thread.log.push('timed out');
  }
}

export function harassed({ words, waitFree }, thread) {
  if (thread.index > 0) {
    do atomicIncrement({ words });
    while (thread.pass());
  } else if (waitFree) atomicIncrement({ words });
  else {
    let seen;
    do seen = Atomics.load(words, COUNT);
    while (Atomics.compareExchange(words, COUNT, seen, seen + 1) !== seen);
  }
}
