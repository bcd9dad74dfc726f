// Stands in for WebAssembly.Instance in the test build. It makes the kernel's atomic accesses with
// `Atomics`, where the scheduler can stop a thread.
const { Instance } = WebAssembly;

export function ScheduledInstance(module, imports) {
  const { memory } = imports.env;
  let words = new Int32Array(0);
  let pairs = new BigInt64Array(0);
  const covering = (address) => {
    if (address >= words.byteLength) {
      words = new Int32Array(memory.buffer);
      pairs = new BigInt64Array(memory.buffer);
    }
    return address;
  };
  const onPair =
    (name) =>
    (address, ...operands) => {
      const index = covering(address) / 8;
      return Atomics[name](pairs, index, ...operands);
    };
  const scheduler = {
    load32(address) {
      const index = covering(address) / 4;
      return Atomics.load(words, index);
    },
    load64: onPair('load'),
    or64: onPair('or'),
    add64: onPair('add'),
    compareExchange64: onPair('compareExchange'),
  };
  return new Instance(module, { ...imports, scheduler });
}
