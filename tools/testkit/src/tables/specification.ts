/** What the tables promise, as a model of one key and a way to split any call among keys. */
import { findViolation } from '../linearizability/check';
import { ILLEGAL, type Model, type Operation } from '../linearizability/history';
import { type Answer, type Call, type KeyCall, keysOf, MEMBER, type Result } from './calls';

export const REFUSALS = ['LockTimeoutError', 'OutOfMemoryError'] as const;
type Refusal = (typeof REFUSALS)[number];

/** A call as its thread saw it. It is pending while `end` is `Infinity`. */
export interface Recorded {
  thread: number;
  call: Call;
  start: number;
  end: number;
  result?: Result;
  /** What it threw. It then stays pending. */
  refusal?: Refusal;
}

type Value = number | undefined;

const UNKNOWN = Symbol('unknown');

interface Action {
  call: KeyCall;
  answer: Answer | typeof UNKNOWN;
  /** The bulk method that this is a part of. */
  partOf?: string;
}

function apply(value: Value, call: KeyCall): [next: Value, answer: Answer] {
  const present = value !== undefined;
  switch (call[0]) {
    case 'has':
      return [value, present];
    case 'get':
      return [value, value];
    case 'delete':
      return [undefined, present];
    case 'take':
      return [undefined, value];
    case 'set':
      return [call[2], undefined];
    case 'tryAdd':
      return [value ?? call[2], !present];
    case 'swap':
      return [call[2], value];
    case 'getOrInsert':
      return [value ?? call[2], value ?? call[2]];
    case 'increment':
    case 'update':
      return [(value ?? 0) + call[2], (value ?? 0) + call[2]];
    case 'compareAndDelete':
      return value === call[2] ? [undefined, true] : [value, false];
    case 'compareAndSet':
      return value === call[2] ? [call[3], true] : [value, false];
  }
}

/** The contents after calls on single keys, made one at a time on an empty table. */
export function contentsAfter(calls: KeyCall[]): Map<number, Value> {
  const contents = new Map<number, Value>();
  for (const call of calls) contents.set(call[1], apply(contents.get(call[1]), call)[0]);
  return contents;
}

function modelFrom(contents: Map<number, Value>): Model<Value, Action> {
  return {
    initial: (key) => contents.get(key as number),
    step(value, { call, answer }) {
      const [next, expected] = apply(value, call);
      return answer === UNKNOWN || answer === expected ? next : ILLEGAL;
    },
    describe: ({ call: [method, ...args], answer, partOf }) =>
      `${method}(${args.join(', ')})${answer === UNKNOWN ? '' : ` → ${answer}`}` +
      (partOf ? `, as part of ${partOf}` : ''),
  };
}

function split(record: Recorded, keys: number[], isSet: boolean): Operation<Action>[] {
  const { thread, call, start, end, result } = record;
  const pending = end === Infinity;
  const part = (single: KeyCall, answer: Action['answer']): Operation<Action> => {
    const partOf = single === call ? undefined : call[0];
    return { thread, key: single[1], action: { call: single, answer, partOf }, start, end };
  };
  switch (call[0]) {
    case 'size':
    case 'release':
    case 'reserve':
      return [];
    case 'clear':
      // Not atomic even for one key: one that is added again meanwhile may be removed again.
      return keys.flatMap((key) => {
        const removal = part(['delete', key], UNKNOWN);
        return [removal, { ...removal, optional: true }];
      });
    case 'entries': {
      if (pending) return [];
      const entries = result as [number, number][];
      const seen = new Set(entries.map(([key]) => key));
      return [
        ...entries.map(([key, value]) => part(['get', key], value)),
        ...keys.filter((key) => !seen.has(key)).map((key) => part(['get', key], undefined)),
      ];
    }
    case 'getMany':
      if (pending) return [];
      return keysOf(call).map((key, index) => part(['get', key], (result as Answer[])[index]));
    case 'incrementMany':
      return keysOf(call).map((key) =>
        part(isSet ? ['set', key, MEMBER] : ['increment', key, 1], UNKNOWN),
      );
    default:
      if (record.refusal === 'OutOfMemoryError') return [];
      return [part(call, pending ? UNKNOWN : (result as Answer))];
  }
}

const REMOVALS = ['delete', 'take', 'compareAndDelete'];

/** A key may be yielded twice only if it may have been removed during the iteration. */
function findRepeat({ result, start, end }: Recorded, history: Recorded[]): number | undefined {
  const overlapping = history.filter((other) => other.start < end && other.end > start);
  const removed = (key: number): boolean =>
    overlapping.some(
      ({ call }) => call[0] === 'clear' || (REMOVALS.includes(call[0]) && call[1] === key),
    );
  const seen = new Set<number>();
  for (const [key] of result as [number, number][]) {
    if (seen.has(key) && !removed(key)) return key;
    seen.add(key);
  }
  return undefined;
}

/** Says which promise a history breaks, if any. */
export function findBrokenPromise(
  contents: Map<number, Value>,
  history: Recorded[],
  isSet: boolean,
): string | undefined {
  for (const record of history) {
    if (record.end === Infinity) continue;
    const [method] = record.call;
    if (method === 'size' && !((record.result as number) >= 0)) return `size was ${record.result}`;
    const repeat = method === 'entries' ? findRepeat(record, history) : undefined;
    if (repeat !== undefined) return `Key ${repeat} was present throughout, and yielded twice`;
  }
  const keys = [...new Set([...contents.keys(), ...history.flatMap(({ call }) => keysOf(call))])];
  return findViolation(
    modelFrom(contents),
    history.flatMap((record) => split(record, keys, isSet)),
  );
}
