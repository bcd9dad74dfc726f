/** Turns a value into the list that records.ts describes, or refuses it. */
import * as records from './records';
import { ERRORS, type Field, type Parts, VIEWS } from './records';

type Properties = Record<string, unknown>;

const BYTE_ORDER_MARK = 0xfeff;
const HIDDEN_ERROR_PROPERTIES = ['name', 'message', 'stack', 'cause', 'errors'];

/** Unlike `instanceof`, this also knows the objects of another realm. */
const classOf = (value: object): string =>
  Object.prototype.toString.call(value).slice('[object '.length, -1);

function refuse(what: string): never {
  throw new TypeError(`A 'structured' value cannot hold ${what}.`);
}

class Parting {
  readonly list: (Field | Parts)[] = [undefined];
  /** Each object that was met, with its record's number. Also the queue of records to write. */
  private readonly numbers = new Map<object, number>();

  constructor(value: unknown) {
    this.list[0] = this.field(value);
    for (const [object, number] of this.numbers) this.list[number] = this.record(object);
  }

  private field(value: unknown): Field {
    switch (typeof value) {
      case 'string':
        // UTF-8 has no lone surrogates, and decoders drop a leading byte order mark.
        if (value.isWellFormed() && value.charCodeAt(0) !== BYTE_ORDER_MARK) return value;
        return this.append([records.ESCAPED_TEXT, JSON.stringify(value)]);
      case 'number':
        return Object.is(value, -0) ? this.append([records.NEGATIVE_ZERO]) : value;
      case 'bigint':
        return this.append([records.BIGINT, value.toString(16)]);
      case 'object':
        return value === null ? null : this.reference(value);
      case 'function':
        return refuse(value.name ? `a function, but got ${value.name}` : 'a function');
      case 'symbol':
        return refuse(`a symbol, but got ${value.toString()}`);
      default:
        return value as boolean | undefined;
    }
  }

  private append(record: Parts | undefined): [number] {
    return [this.list.push(record) - 1];
  }

  private reference(object: object): Field {
    const known = this.numbers.get(object);
    if (known !== undefined) return [known];
    this.numbers.set(object, this.list.length);
    return this.append(undefined);
  }

  private record(object: object): Parts {
    if (Array.isArray(object)) return this.array(object);
    const prototype = Object.getPrototypeOf(object);
    if (prototype === Object.prototype) return this.withProperties([records.OBJECT], object);
    if (prototype === null) return this.withProperties([records.BARE_OBJECT], object);
    if (typeof (object as Properties).then === 'function') refuse('a promise. Await it first');
    const name = classOf(object);
    if (ArrayBuffer.isView(object) && VIEWS.includes(name)) {
      const bytes = new Uint8Array(object.buffer, object.byteOffset, object.byteLength);
      if (globalThis.Buffer?.isBuffer(object)) return [records.NODE_BUFFER, bytes];
      return [records.VIEW, VIEWS.indexOf(name), bytes];
    }
    return this.instance(object, name);
  }

  private instance(object: object, name: string): Parts {
    switch (name) {
      case 'Object':
        return this.withProperties([records.OBJECT], object);
      case 'Date':
        return [records.DATE, (object as Date).getTime()];
      case 'Map': {
        const record: Parts = [records.MAP];
        for (const [key, value] of object as Map<unknown, unknown>) {
          record.push(this.field(key), this.field(value));
        }
        return record;
      }
      case 'Set':
        return this.withElements([records.SET], object as Set<unknown>);
      case 'RegExp':
        return [records.REGEXP, this.field((object as RegExp).source), (object as RegExp).flags];
      case 'ArrayBuffer':
        return [records.ARRAY_BUFFER, new Uint8Array(object as ArrayBuffer)];
      case 'Error':
        return this.error(object as Error);
      case 'Boolean':
      case 'Number':
      case 'String':
      case 'BigInt':
        return [records.BOXED, this.field(object.valueOf())];
      default:
        return refuse(`an object of the class ${name}, whose contents it cannot copy`);
    }
  }

  private array(array: unknown[]): Parts {
    const { length } = array;
    // Holes shorten the list of values, and named properties lengthen it.
    let isRegular = Object.values(array).length === length;
    for (let index = 0; isRegular && index < length; index++) isRegular = index in array;
    if (isRegular) return this.withElements([records.ARRAY], array);
    return this.withProperties([records.IRREGULAR_ARRAY, length], array);
  }

  private error(error: Error): Parts {
    const place = Math.max(ERRORS.indexOf(error.name), 0);
    const shown = Object.keys(error);
    const hidden = HIDDEN_ERROR_PROPERTIES.filter(
      (name) =>
        !shown.includes(name) && (name === 'name' ? error.name !== ERRORS[place] : name in error),
    );
    return this.withProperties([records.ERROR, place, hidden.length], error, [...hidden, ...shown]);
  }

  private withElements(record: Parts, elements: Iterable<unknown>): Parts {
    for (const element of elements) record.push(this.field(element));
    return record;
  }

  private withProperties(record: Parts, object: object, names = Object.keys(object)): Parts {
    for (const name of names) {
      record.push(this.field(name), this.field((object as Properties)[name]));
    }
    return record;
  }
}

export function takeApart(value: unknown): unknown[] {
  return new Parting(value).list;
}
