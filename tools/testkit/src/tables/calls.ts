/** Calls on a table, written as data, and how each is made on a table of a given shape. */
import type { Random } from '../random';
import type { Untyped } from './load';
import type { Shape } from './shapes';

export type KeyCall =
  | [method: 'has' | 'get' | 'delete' | 'take', key: number]
  | [method: 'set' | 'tryAdd' | 'swap' | 'getOrInsert', key: number, value: number]
  | [method: 'increment' | 'update', key: number, by: number]
  | [method: 'compareAndDelete', key: number, expected: number]
  | [method: 'compareAndSet', key: number, expected: number, next: number];

export type Call =
  | KeyCall
  | [method: 'clear' | 'entries' | 'size' | 'release']
  | [method: 'reserve', count: number]
  | [method: 'getMany' | 'incrementMany', ...keys: number[]];

export type Answer = number | boolean | undefined;
export type Result = Answer | Answer[] | [key: number, value: number][];

/** What a set is taken to map each of its keys to. */
export const MEMBER = 1;

/** The nearest call that the shape has. */
export function adapt(call: Call, shape: Shape): Call {
  if (shape.value) return call;
  switch (call[0]) {
    case 'get':
      return ['has', call[1]];
    case 'take':
    case 'compareAndDelete':
      return ['delete', call[1]];
    case 'set':
      return ['set', call[1], MEMBER];
    case 'tryAdd':
    case 'swap':
    case 'getOrInsert':
    case 'increment':
    case 'update':
    case 'compareAndSet':
      return ['tryAdd', call[1], MEMBER];
    default:
      return call;
  }
}

const valueOrAbsent = (shape: Shape, stored: unknown): number | undefined =>
  stored === undefined ? undefined : (shape.value?.read(stored) ?? MEMBER);

function addTo(table: Untyped, shape: Shape, key: unknown, by: number): Answer {
  const next = (old: unknown): unknown => shape.value?.write((valueOrAbsent(shape, old) ?? 0) + by);
  return valueOrAbsent(shape, table.update(key, next));
}

function performOnKey(table: Untyped, shape: Shape, [method, id, ...numbers]: KeyCall): Answer {
  const key = shape.key.write(id);
  const values = shape.value ? numbers.map(shape.value.write) : [];
  if (method === 'update' || (method === 'increment' && !shape.counts)) {
    return addTo(table, shape, key, numbers[0] as number);
  }
  if (method === 'set') return void table[shape.value ? 'set' : 'add'](key, ...values);
  const answer = table[method](key, ...values);
  return typeof answer === 'boolean' ? answer : valueOrAbsent(shape, answer);
}

/** Makes a call that `adapt` has given. */
export function perform(table: Untyped, shape: Shape, call: Call): Result {
  switch (call[0]) {
    case 'size':
      return table.size;
    case 'clear':
    case 'release':
    case 'reserve':
      return void table[call[0]](...call.slice(1));
    case 'entries':
      return Array.from(table.entries(), ([key, value]): [number, number] => [
        shape.key.read(key),
        shape.value?.read(value) ?? MEMBER,
      ]);
    case 'getMany': {
      const keys = keysOf(call).map(shape.key.write);
      return shape.value
        ? Array.from(table.getMany(keys), (value) => valueOrAbsent(shape, value))
        : Array.from(table.hasMany(keys), (found) => (found ? MEMBER : undefined));
    }
    case 'incrementMany': {
      const keys = keysOf(call).map(shape.key.write);
      if (!shape.value) table.addMany(keys);
      else if (shape.counts) table.incrementMany(keys);
      else for (const key of keys) addTo(table, shape, key, 1);
      return undefined;
    }
    default:
      return performOnKey(table, shape, call);
  }
}

export const isLookup = ([method]: Call): boolean => method === 'has' || method === 'get';

export function keysOf([method, ...numbers]: Call): number[] {
  if (method === 'reserve') return [];
  return method === 'getMany' || method === 'incrementMany' ? numbers : numbers.slice(0, 1);
}

/** Few, so that conditional writes often match. */
const RANDOM_VALUES = 6;

/** A call on one key. `removals` is the percentage that remove it. */
export function randomCall(random: Random, key: number, removals: number): KeyCall {
  const value = random.below(RANDOM_VALUES);
  if (random.below(100) < removals) return [random.pick(['delete', 'take'] as const), key];
  return random.pick<KeyCall>([
    ['has', key],
    ['get', key],
    ['get', key],
    ['set', key, value],
    ['tryAdd', key, value],
    ['swap', key, value],
    ['getOrInsert', key, value],
    ['increment', key, 1],
    ['update', key, 1],
    ['compareAndSet', key, value, random.below(RANDOM_VALUES)],
    ['compareAndDelete', key, value],
  ]);
}
