const LONGEST_QUOTE = 40;

/** A short rendering of any value for an error message. Runs none of the value's own code. */
export function describe(value: unknown): string {
  switch (typeof value) {
    case 'string': {
      const cut = value.length > LONGEST_QUOTE ? '…' : '';
      return `the string ${JSON.stringify(value.slice(0, LONGEST_QUOTE))}${cut}`;
    }
    case 'number':
      return `the number ${value}`;
    case 'bigint':
      return `the bigint ${value}n`;
    case 'function':
    case 'symbol':
      return `a ${typeof value}`;
    case 'object':
      if (value === null) return 'null';
      return Array.isArray(value) ? 'an array' : 'an object';
    default:
      return String(value);
  }
}

/** Throws unless `options` is an object whose keys are all among `known`. */
export function checkOptionNames(owner: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TypeError(`${owner} takes an object of options, but got ${describe(options)}.`);
  }
  for (const name of Object.keys(options)) {
    if (!known.includes(name)) {
      throw new TypeError(`${owner} has no option "${name}". Use one of: ${known.join(', ')}.`);
    }
  }
}

/** Returns `value` if it is a number from `min` to `max`, and throws otherwise. */
export function checkNumber(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  const Failure = typeof value === 'number' ? RangeError : TypeError;
  throw new Failure(`${name} must be a number from ${min} to ${max}, but got ${describe(value)}.`);
}

/** Returns `value` if it is an integer from `min` to `max`, and throws otherwise. */
export function checkInteger(name: string, value: unknown, min: number, max: number): number {
  const number = checkNumber(name, value, min, max);
  if (Number.isInteger(number)) return number;
  throw new RangeError(`${name} must be an integer, but got ${describe(value)}.`);
}
