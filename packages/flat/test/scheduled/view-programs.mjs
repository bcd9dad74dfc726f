/** What each thread does to a map and its views: a list of calls, whose results go to its log. */
let flat;

/** Under it all keys of a table meet in one probe, and only their values tell them apart. */
export const oneHash = () => 1;

export async function prepare({ module }) {
  flat = await import(module);
}

export function play({ handle, collides, calls }, thread) {
  const [map, hashes, values] = thread.quietly(() => {
    const attached = flat.FlatMap.attach(handle, collides ? { hash: oneHash } : {});
    return [attached, new flat.HashView(attached), new flat.ValueView(attached)];
  });
  const actions = {
    deleteByHash: (key, prefix) => hashes.delete(hashes.hashOf(key), prefix),
    swap: (key, value) => map.swap(key, value),
    take: (key) => map.take(key),
    read(key) {
      if (!values.find(key)) return undefined;
      // A scheduling point, at which the others may replace the value and free what they can.
      Atomics.add(new Int32Array(new SharedArrayBuffer(4)), 0, 1);
      return values.slice(0);
    },
  };
  for (const [name, ...args] of calls) thread.log.push(actions[name](...args));
}
