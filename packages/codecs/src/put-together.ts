/** Rebuilds a value from the list that records.ts describes: first every object, then the links. */
import * as records from './records';
import { ERRORS, type Parts, VIEWS } from './records';

type Constructors = Record<string, new (argument?: unknown) => object>;

const resolve = (made: unknown[], field: unknown): unknown =>
  typeof field === 'object' && field !== null ? made[(field as [number])[0]] : field;

const bufferOf = (bytes: unknown): ArrayBuffer => new Uint8Array(bytes as Uint8Array).buffer;

function construct(name: string, argument?: unknown): object {
  const Class = (globalThis as unknown as Constructors)[name];
  if (Class !== undefined) return new Class(argument);
  throw new TypeError(`The 'structured' value holds a ${name}, which this runtime lacks.`);
}

/** A record's primitives come after it in the list, so they are in `made` by now. */
function create(record: Parts, made: unknown[]): unknown {
  const first = record[1];
  switch (record[0]) {
    case records.OBJECT:
      return {};
    case records.BARE_OBJECT:
      return Object.create(null);
    case records.ARRAY:
      return [];
    case records.IRREGULAR_ARRAY:
      return new Array(first);
    case records.MAP:
      return new Map();
    case records.SET:
      return new Set();
    case records.DATE:
      return new Date(first as number);
    case records.REGEXP:
      return new RegExp(resolve(made, first) as string, record[2] as string);
    case records.ERROR:
      return construct(ERRORS[first as number]);
    case records.VIEW:
      return construct(VIEWS[first as number], bufferOf(record[2]));
    case records.ARRAY_BUFFER:
      return bufferOf(first);
    case records.NODE_BUFFER:
      return globalThis.Buffer?.from(bufferOf(first)) ?? new Uint8Array(bufferOf(first));
    case records.BOXED:
      return Object(resolve(made, first));
    case records.BIGINT: {
      const digits = first as string;
      return digits[0] === '-' ? -BigInt(`0x${digits.slice(1)}`) : BigInt(`0x${digits}`);
    }
    case records.NEGATIVE_ZERO:
      return -0;
    case records.ESCAPED_TEXT:
      return JSON.parse(first as string);
    default:
      return refuse();
  }
}

function refuse(): never {
  throw new TypeError("The bytes are not a value that this release of 'structured' wrote.");
}

function fillProperties(
  object: object,
  record: Parts,
  made: unknown[],
  start: number,
  hidden = 0,
): void {
  for (let at = start; at < record.length; at += 2) {
    const name = resolve(made, record[at]) as string;
    const value = resolve(made, record[at + 1]);
    const enumerable = at >= start + 2 * hidden;
    // Assigning to an inherited name, such as __proto__, could run a setter.
    if (enumerable && !(name in object)) (object as Record<string, unknown>)[name] = value;
    else {
      Object.defineProperty(object, name, {
        value,
        enumerable,
        writable: true,
        configurable: true,
      });
    }
  }
}

function fill(object: unknown, record: Parts, made: unknown[]): void {
  const { length } = record;
  switch (record[0]) {
    case records.OBJECT:
    case records.BARE_OBJECT:
      fillProperties(object as object, record, made, 1);
      break;
    case records.IRREGULAR_ARRAY:
      fillProperties(object as object, record, made, 2);
      break;
    case records.ERROR:
      fillProperties(object as object, record, made, 3, record[2] as number);
      break;
    case records.ARRAY:
      for (let at = 1; at < length; at++) (object as unknown[]).push(resolve(made, record[at]));
      break;
    case records.SET:
      for (let at = 1; at < length; at++) (object as Set<unknown>).add(resolve(made, record[at]));
      break;
    case records.MAP:
      for (let at = 1; at < length; at += 2) {
        const map = object as Map<unknown, unknown>;
        map.set(resolve(made, record[at]), resolve(made, record[at + 1]));
      }
  }
}

export function putTogether(list: unknown): unknown {
  if (!Array.isArray(list)) refuse();
  const made = new Array<unknown>(list.length);
  for (let number = list.length - 1; number > 0; number--)
    made[number] = create(list[number], made);
  for (let number = 1; number < list.length; number++) fill(made[number], list[number], made);
  return resolve(made, list[0]);
}
