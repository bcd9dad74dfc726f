/** Random 32-bit words: from `crypto`, or from `Math.random` in a scope with none, such as an AudioWorklet. */
export function randomWords(count: number): Int32Array {
  const words = new Int32Array(count);
  if (typeof globalThis.crypto?.getRandomValues === 'function')
    return crypto.getRandomValues(words);
  return words.map(() => Math.random() * 2 ** 32);
}
