/**
 * What the table of entries holds for a key: the record of a value, or the marker of a load. Each
 * is one value of that table, so it is read and replaced whole.
 *
 *   record:  | STATE | frame (3), form (1) | TIME of expiry, if the form has EXPIRES | payload … |
 *   marker:  | 0     | 0 (3), LOADING (1)  | TIME of the deadline | LOAD_ID | LOADER |
 *
 * In a cache of bytes these are bytes, and otherwise the characters of a string. A field has four of
 * them, and a TIME has eight. Numbers are little-endian, and times are those of `Date.now()`.
 *
 * A record starts with its ticket, which no other value of the table starts with, as a state is odd.
 */
export type Stored = string | Uint8Array;

/** A record or a marker: a `ValueView` of one that lies in the table, or else a `Copy`. */
export interface Readable {
  wordAt(start: number): number;
  slice(start: number): Stored;
}

/** The payload is the value itself. */
export const CONTENT = 0;
export const INTEGER = 1;
export const DOUBLE = 2;
export const BIGINT = 3;
/** The first of the four forms that have no payload. */
export const CONSTANT = 4;

const STATE = 0;
/** The frame, the form, and the two flags above the form. */
const HEAD = 4;
const TIME = 8;
const TIME_HIGH = 12;
const AFTER_TIME = 16;
const LOAD_ID = 16;
const LOADER = 20;

const FORM_SHIFT = 24;
const FRAME_MASK = (1 << FORM_SHIFT) - 1;
const FORM_MASK = 7;
const LOADING = 8 << FORM_SHIFT;
const EXPIRES = 16 << FORM_SHIFT;

/** A time so late that it stands for any later one. */
export const NEVER = 2 ** 48 - 1;
const WORD_RANGE = 2 ** 32;

export interface Payload {
  readonly form: number;
  readonly data: Stored;
}

/** A record or a marker in this thread's own memory. */
export class Copy implements Readable {
  constructor(readonly stored: Stored) {}

  wordAt(start: number): number {
    let word = 0;
    for (let at = start + 3; at >= start; at--) word = (word << 8) | this.byteAt(at);
    return word;
  }

  slice(start: number): Stored {
    return this.stored.slice(start);
  }

  private byteAt(at: number): number {
    const { stored } = this;
    return typeof stored === 'string' ? stored.charCodeAt(at) : stored[at];
  }
}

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

const spellTime = (time: number): string => spellWords(time | 0, Math.floor(time / WORD_RANGE));

/** The time that lies so many milliseconds ahead. */
export const timeIn = (ms: number): number =>
  ms === Infinity ? NEVER : Math.min(Date.now() + Math.ceil(ms), NEVER);

/** Joins a header to a payload, as a value of the payload's type. */
function join(header: string, data: Stored): Stored {
  if (typeof data === 'string') return header + data;
  const bytes = new Uint8Array(header.length + data.length);
  for (let at = 0; at < header.length; at++) bytes[at] = header.charCodeAt(at);
  bytes.set(data, header.length);
  return bytes;
}

export function recordOf(payload: Payload, frame: number, state: number, expiry: number): Stored {
  const expires = expiry !== NEVER;
  const header = spellWords(state, frame | (payload.form << FORM_SHIFT) | (expires ? EXPIRES : 0));
  return join(expires ? header + spellTime(expiry) : header, payload.data);
}

/** What the record with this ticket starts with. `empty` is an empty value of the table. */
export const prefixOf = (frame: number, state: number, empty: Stored): Stored =>
  join(spellWord(state) + spellTriple(frame), empty);

const MARKER_START = /* @__PURE__ */ spellWords(0, LOADING);

export const markerOf = (loadId: number, loader: number, deadline: number, empty: Stored): Stored =>
  join(MARKER_START + spellTime(deadline) + spellWords(loadId, loader), empty);

export const headOf = (stored: Readable): number => stored.wordAt(HEAD);
export const frameIn = (head: number): number => head & FRAME_MASK;
export const formIn = (head: number): number => (head >> FORM_SHIFT) & FORM_MASK;
export const isLoadingIn = (head: number): boolean => (head & LOADING) !== 0;
export const expiresIn = (head: number): boolean => (head & EXPIRES) !== 0;
export const payloadStartIn = (head: number): number => (expiresIn(head) ? AFTER_TIME : TIME);

/** A marker's deadline, or the expiry of a record that has one. */
export const timeOf = (stored: Readable): number =>
  (stored.wordAt(TIME) >>> 0) + stored.wordAt(TIME_HIGH) * WORD_RANGE;

export const stateOf = (record: Readable): number => record.wordAt(STATE);
export const isMarker = (stored: Readable): boolean => isLoadingIn(headOf(stored));
export const loadIdOf = (marker: Readable): number => marker.wordAt(LOAD_ID);
export const loaderOf = (marker: Readable): number => marker.wordAt(LOADER);
