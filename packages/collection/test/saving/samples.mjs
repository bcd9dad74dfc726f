/** What the files in version-1 hold. Neither they nor these values may ever change. */
const pair = {
  size: 8,
  encode: (numbers) => new Uint8Array(Int32Array.from(numbers).buffer),
  decode: (bytes) => [...new Int32Array(bytes.buffer)],
};
const list = { encode: (numbers) => Uint8Array.from(numbers), decode: (bytes) => [...bytes] };

const NUMBERS = [0, -1, 0.1, NaN, Infinity, -Infinity, Number.MIN_VALUE, 2 ** 31, 2 ** 53];
const STRINGS = [
  '',
  '\0',
  'a',
  'é',
  'ÿĀ',
  '語😀',
  '\ufeffa',
  '\ud800',
  'a\udfff',
  'long '.repeat(60),
];

const KEYS = {
  int32: [0, 1, -1, 2 ** 31 - 1, -(2 ** 31)],
  uint32: [0, 1, 2 ** 31, 2 ** 32 - 1],
  number: NUMBERS,
  int64: [0n, -1n, 2n ** 63n - 1n, -(2n ** 63n)],
  uint64: [0n, 2n ** 63n, 2n ** 64n - 1n],
  string: STRINGS,
  bytes: [[], [0], [0, 0], [255, 254, 128], Array(300).fill(7)].map(list.encode),
  primitive: [undefined, null, true, false, 0n, -(2n ** 200n), 1, '1', 1n, ...NUMBERS, ...STRINGS],
  'fixed-codec': [0, 1, -7].map((number) => [number, 2 ** 30]),
  codec: [[], [0], [1, 2, 3]],
};
const CODECS = { 'fixed-codec': pair, codec: list };

/** `options` makes the table, and `extras` is what `load` needs of them. */
function sample(name, contents, options) {
  const codecs = Object.entries(options).filter(([, type]) => typeof type !== 'string');
  const shape = 'value' in options ? 'Map' : 'Set';
  const file = new URL(`./version-1/${name}.bin`, import.meta.url);
  return { name, file, shape, contents, options, extras: Object.fromEntries(codecs) };
}

const numbered = (name, value, values) =>
  sample(name, [...values.entries()], { key: 'int32', value });

export const SAMPLES = [
  ...Object.entries(KEYS).flatMap(([name, keys]) => {
    const type = CODECS[name] ?? name;
    const entries = keys.map((key, index) => [key, keys[(index + 1) % keys.length]]);
    return [
      sample(`${name}-set`, keys, { key: type }),
      sample(`${name}-map`, entries, { key: type, value: type }),
    ];
  }),
  numbered('json-values', 'json', [null, 1.5, '\ud800', [], { a: [1, { b: '語' }] }]),
  numbered('negative-zero', 'primitive', [-0, 0]),
  sample('empty', [], { key: 'string', value: 'number' }),
];
