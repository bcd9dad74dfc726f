const add = (key) => ['tryAdd', key, 1];
const take = (key) => ['take', key];

/** Races on three keys, which `keysFor(seed)` picks so that they need a spine. One key needs none. */
export function racesOn(keysFor, shapes = undefined) {
  const race = (name, present, threadsFor, room = undefined) => ({
    name,
    shapes,
    script({ seed }) {
      const keys = keysFor(seed);
      const setup = keys.slice(0, present).map((key) => ['set', key, 10]);
      return { setup, threads: threadsFor(...keys), room };
    },
  });
  return [
    race('a removal meets the expansion of its cell', 1, (a, b, c) => [
      [take(a)],
      [add(b), add(c)],
    ]),
    race('a lost race marks the cell', 1, (a) => [
      [['increment', a, 1]],
      [take(a), add(a)],
      [['swap', a, 5]],
    ]),
    race('an update meets a contraction', 3, (a, b, c) => [
      [take(b), take(c)],
      [
        ['increment', a, 1],
        ['get', b],
      ],
    ]),
    race('a lookup sleeps through a contraction', 3, (a, b, c) => [
      [['get', a]],
      [take(b), take(c), add(b), take(b), add(c)],
    ]),
    race('a key returns to a spine that is being frozen', 3, (_, b, c) => [
      [take(b), take(c)],
      [add(b), add(c)],
    ]),
    race('two removals contract one spine', 3, (a, b, c) => [[take(b), take(c)], [take(a)]]),
    race('a scan meets a contraction', 3, (_, b, c) => [[['entries']], [take(b), take(c)]]),
    race('clear prunes the spines that reserve is making', 1, (_, b) => [
      [['clear']],
      [['reserve', 40], add(b)],
    ]),
    race('two clears prune the same spines', 3, (_, b) => [[['clear']], [['clear'], add(b)]]),
    race(
      'an insertion finds room for one spine only',
      1,
      (a, b, c) => [
        [add(b), add(c)],
        [take(a), ['increment', b, 1]],
      ],
      32,
    ),
  ];
}
