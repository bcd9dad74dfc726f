/**
 * What the table of entries holds for a key: the record of a value, or the marker of a load. Each
 * is one value of that table, so it is read and replaced whole.
 *
 *   record:  | form | frame (3) | STATE (4) | EXPIRY (6), if the form has EXPIRES | payload … |
 *   marker:  | LOADING | LOAD_ID (4) | LOADER (4) | DEADLINE (6) |
 *
 * In a cache of bytes these are bytes. Otherwise they are the characters of a string, which a table
 * reads faster. Numbers are little-endian, and times are those of `Date.now()`.
 */
export type Stored = string | Uint8Array;

/** The payload is the value itself. */
export const CONTENT = 0;
export const INTEGER = 1;
export const DOUBLE = 2;
export const BIGINT = 3;
/** The first of the four forms that have no payload. */
export const CONSTANT = 4;
const LOADING = 8;
const EXPIRES = 16;

const STATE = 4;
const EXPIRY = 8;
const TIME_BYTES = 6;

const LOAD_ID = 1;
const LOADER = 5;
const DEADLINE = 9;

/** The greatest time that six bytes hold. It stands for any later one. */
export const NEVER = 2 ** 48 - 1;
const TRIPLE = 2 ** 24;

export interface Payload {
  readonly form: number;
  readonly data: Stored;
}

function byteAt(stored: Stored, at: number): number {
  return typeof stored === 'string' ? stored.charCodeAt(at) : stored[at];
}

export function wordAt(stored: Stored, at: number): number {
  if (typeof stored !== 'string') return wordOfBytes(stored, at);
  const low = stored.charCodeAt(at) | (stored.charCodeAt(at + 1) << 8);
  return low | (stored.charCodeAt(at + 2) << 16) | (stored.charCodeAt(at + 3) << 24);
}

const wordOfBytes = (bytes: Uint8Array, at: number): number =>
  bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);

const timeAt = (stored: Stored, at: number): number =>
  (byteAt(stored, at) | (byteAt(stored, at + 1) << 8)) + (wordAt(stored, at + 2) >>> 0) * 2 ** 16;

const spellTriple = (bits: number): string =>
  String.fromCharCode(bits & 255, (bits >> 8) & 255, (bits >> 16) & 255);

export const spellWord = (bits: number): string =>
  String.fromCharCode(bits & 255, (bits >> 8) & 255, (bits >> 16) & 255, bits >>> 24);

/** Two words in one call, which spares a string and a concatenation. */
export const spellWords = (low: number, high: number): string =>
  String.fromCharCode(
    low & 255,
    (low >> 8) & 255,
    (low >> 16) & 255,
    low >>> 24,
    high & 255,
    (high >> 8) & 255,
    (high >> 16) & 255,
    high >>> 24,
  );

const spellTime = (time: number): string => spellTriple(time % TRIPLE) + spellTriple(time / TRIPLE);

/** The time that lies so many milliseconds ahead. */
export const timeIn = (ms: number): number =>
  ms === Infinity ? NEVER : Math.min(Date.now() + Math.ceil(ms), NEVER);

/** Joins a header to a payload, as a value of the payload's type. */
export function join(header: string, data: Stored): Stored {
  if (typeof data === 'string') return header + data;
  const bytes = new Uint8Array(header.length + data.length);
  for (let at = 0; at < header.length; at++) bytes[at] = header.charCodeAt(at);
  bytes.set(data, header.length);
  return bytes;
}

export function recordOf(payload: Payload, frame: number, state: number, expiry: number): Stored {
  const expires = expiry !== NEVER;
  const header = spellWords(payload.form | (expires ? EXPIRES : 0) | (frame << 8), state);
  return join(expires ? header + spellTime(expiry) : header, payload.data);
}

/** The form and the frame. A hit reads them once, as each character of a string costs a few tests. */
export const headOf = (stored: Stored): number => wordAt(stored, 0);
export const isLoadingIn = (head: number): boolean => (head & LOADING) !== 0;
export const expiresIn = (head: number): boolean => (head & EXPIRES) !== 0;
export const frameIn = (head: number): number => head >>> 8;

/** The form, with its EXPIRES bit. */
export const tagOf = (stored: Stored): number => byteAt(stored, 0);
export const formIn = (tag: number): number => tag & ~EXPIRES;
export const payloadStartIn = (tag: number): number =>
  expiresIn(tag) ? EXPIRY + TIME_BYTES : EXPIRY;

export const frameOf = (record: Stored): number => frameIn(headOf(record));
export const stateOf = (record: Stored): number => wordAt(record, STATE);
export const hasExpired = (record: Stored): boolean =>
  expiresIn(tagOf(record)) && timeAt(record, EXPIRY) <= Date.now();

/** In one call: V8 keeps a concatenation this long in pieces, and copies them when it is first read. */
export function markerOf(loadId: number, loader: number, deadline: number): string {
  const high = Math.floor(deadline / TRIPLE);
  const low = deadline - high * TRIPLE;
  return String.fromCharCode(
    LOADING,
    loadId & 255,
    (loadId >> 8) & 255,
    (loadId >> 16) & 255,
    loadId >>> 24,
    loader & 255,
    (loader >> 8) & 255,
    (loader >> 16) & 255,
    loader >>> 24,
    low & 255,
    (low >> 8) & 255,
    low >> 16,
    high & 255,
    (high >> 8) & 255,
    high >> 16,
  );
}

export const isMarker = (stored: Stored): boolean => isLoadingIn(tagOf(stored));
export const loadIdOf = (marker: Stored): number => wordAt(marker, LOAD_ID);
export const loaderOf = (marker: Stored): number => wordAt(marker, LOADER);
export const deadlineOf = (marker: Stored): number => timeAt(marker, DEADLINE);
