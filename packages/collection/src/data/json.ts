/**
 * Writes a value as JSON, having checked that its data will come back. Left to itself,
 * `JSON.stringify` turns much of what it cannot write into `{}` or `null`, with no error.
 *
 * An instance of a class passes, as its fields do, and so does a property that is `undefined`.
 */
import { describe } from '@threadhash/shared-mem';

/** What JSON would lose, and the way to it from the value. */
interface Loss {
  readonly what: string;
  readonly path: (string | number)[];
}

/** Of a class, as far as its prototypes tell. */
interface Nature {
  readonly name: string;
  /** Its instances keep their contents where no property shows them. */
  readonly hidesContents: boolean;
  /** It has methods or accessors, so an instance with no fields has its state elsewhere. */
  readonly hasMembers: boolean;
}

/** By name, as each realm has classes of its own. */
const OPAQUE_BUILT_INS =
  /^((Weak)?(Map|Set)|WeakRef|(Shared)?ArrayBuffer|DataView|TypedArray|Promise|Error|RegExp|Symbol|BigInt)$/;
/** A cycle soon gets this deep, so shallower objects need not be remembered. */
const DEPTH_OF_SUSPICION = 32;
const LONGEST_PATH = 8;
const PROMISE = 'a promise';

const natures = new WeakMap<object, Nature>();
const { hasOwnProperty: hasOwn, toString: tagOf } = Object.prototype;

const lose = (what: string): Loss => ({ what, path: [] });

function builtInName(prototype: object): string {
  const maker: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  const isBuiltIn =
    typeof maker === 'function' && /\[native code\]\s*\}$/.test(Function.toString.call(maker));
  return isBuiltIn ? maker.name : '';
}

function natureOf(prototype: object): Nature {
  let nature = natures.get(prototype);
  if (nature !== undefined) return nature;
  // A collection that names itself as the built-in ones do, such as a threadhash table.
  let hidesContents = Symbol.iterator in prototype && Symbol.toStringTag in prototype;
  let hasMembers = false;
  for (let link = prototype; link !== null; link = Object.getPrototypeOf(link)) {
    const builtIn = builtInName(link);
    if (builtIn === 'Object') break;
    hidesContents ||= OPAQUE_BUILT_INS.test(builtIn);
    hasMembers ||= Reflect.ownKeys(link).some((key) => key !== 'constructor');
  }
  nature = { name: prototype.constructor?.name || 'a class', hidesContents, hasMembers };
  natures.set(prototype, nature);
  return nature;
}

/** Judges an object that is neither plain nor an array by what it is, and not by its fields. */
function lossInInstance(value: object, prototype: object, hasFields: boolean): Loss | undefined {
  if (typeof (value as PromiseLike<unknown>).then === 'function') return lose(PROMISE);
  const { name, hidesContents, hasMembers } = natureOf(prototype);
  if (!hidesContents && (hasFields || !hasMembers)) return undefined;
  const tag = tagOf.call(value);
  if (tag === '[object Number]') return lossIn(Number(value), '', 0, undefined);
  if (tag === '[object String]' || tag === '[object Boolean]') return undefined;
  return lose(`an instance of ${name}`);
}

/** `ancestors` has the objects that contain this one, but only from DEPTH_OF_SUSPICION on. */
function lossIn(
  given: unknown,
  key: string | number,
  depth: number,
  ancestors: Set<unknown> | undefined,
): Loss | undefined {
  if (given === null || typeof given === 'string' || typeof given === 'boolean') return undefined;
  let value = given;
  const toJSON = typeof given === 'number' ? undefined : (given as Date | undefined)?.toJSON;
  if (typeof toJSON === 'function') {
    // Writing a date out takes longer than all the rest.
    const isDate = toJSON === Date.prototype.toJSON || tagOf.call(given) === '[object Date]';
    if (isDate && Number.isNaN(Number(given))) return lose('an invalid Date');
    if (toJSON === Date.prototype.toJSON) return undefined;
    value = toJSON.call(given, String(key));
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return undefined;
  }
  if (typeof value === 'number' && Number.isFinite(value)) return undefined;
  // A property that is left out reads the same, but an array would get null.
  if (value === undefined && typeof key === 'string' && depth > 0) return undefined;
  if (typeof value !== 'object') return lose(describe(value));

  const within = depth < DEPTH_OF_SUSPICION ? undefined : (ancestors ?? new Set());
  if (within?.has(given)) return lose('a cycle');
  within?.add(given);
  if (Array.isArray(value)) {
    if (value.length === 0 && Object.keys(value).length > 0) {
      return lose('an array with only named properties');
    }
    for (let index = 0; index < value.length; index++) {
      const loss = lossIn(value[index], index, depth + 1, within);
      if (loss === undefined) continue;
      loss.path.push(index);
      return loss;
    }
  } else {
    const prototype: object | null = Object.getPrototypeOf(value);
    if (prototype !== Object.prototype && prototype !== null) {
      const loss = lossInInstance(value, prototype, hasField(value));
      if (loss !== undefined) return loss;
    }
    for (const name in value) {
      if (!hasOwn.call(value, name)) continue;
      const loss = lossIn((value as Record<string, unknown>)[name], name, depth + 1, within);
      if (loss === undefined) continue;
      loss.path.push(name);
      return loss;
    }
  }
  within?.delete(given);
  return undefined;
}

function hasField(value: object): boolean {
  // Own properties come first.
  for (const name in value) return hasOwn.call(value, name);
  return false;
}

function errorFor({ what, path }: Loss): TypeError {
  const steps = path.reverse().map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`));
  const cut = steps.length > LONGEST_PATH ? '…' : '';
  const place = steps.length > 0 ? ` (at value${steps.slice(0, LONGEST_PATH).join('')}${cut})` : '';
  const advice =
    what === PROMISE
      ? "Await it and store its result: a table's callbacks cannot be async. For other values that JSON loses, use"
      : 'Convert it, or give it a toJSON method. To keep Map, Set, Date, RegExp, bigints, undefined, typed arrays and cycles, use';
  return new TypeError(
    `A value of type 'json' cannot hold ${what}${place}: JSON would lose it. ` +
      `${advice} { value: structured } from @threadhash/codecs.`,
  );
}

/** Runs getters and `toJSON` methods twice, which is still faster than giving JSON a replacer. */
export function toJson(value: unknown): string {
  const loss = lossIn(value, '', 0, undefined);
  if (loss !== undefined) throw errorFor(loss);
  return JSON.stringify(value);
}
