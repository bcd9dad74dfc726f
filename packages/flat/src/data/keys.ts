/**
 * Puts a key in the form that the kernel takes: a word, or a label and some bytes in the scratch
 * space. A key has one form, whichever way it arrives, so equal keys have equal labels and bytes.
 */
import {
  asDouble,
  BYTES,
  ByteView,
  type Datum,
  FIXED_BYTES,
  INT32,
  type KeyStore,
  type Operation,
  PRIMITIVE,
  pair,
  type Schema,
  STRING,
  UINT32,
  withoutNegativeZero,
} from '@threadhash/collection';
import type { Address } from '@threadhash/shared-mem';
import type { Kernel } from '../bridge/kernel';
import {
  ANY_LABEL,
  BOXED_LABEL,
  BYTE_KEYS,
  DOUBLE,
  IN_PAGE,
  KEY,
  LONGEST_KEY,
  NO_LABEL,
  RECORD_KEY,
  RECORD_LABEL,
  TEXT_KEYS,
  WORD_KEYS,
} from '../bridge/layout';
import { readText, writeText } from './text';

const DOUBLE_LABEL = DOUBLE + 8;
const BLOCK_WORDS = LONGEST_KEY >> 2;

const NAN = Int32Array.of(0, 0x7ff80000);

export function keyModeOf({ key: { kind }, hasUserHash }: Schema): number {
  if (kind === STRING || kind === PRIMITIVE) return TEXT_KEYS;
  return (kind === INT32 || kind === UINT32) && !hasUserHash ? WORD_KEYS : BYTE_KEYS;
}

export class Keys implements KeyStore {
  /** That of the staged key, whose bytes are at KEY. */
  label = 0;
  readonly kind: number;
  private readonly datum: Datum;
  private readonly view = new ByteView();

  /** @param limit The most bytes of a key that a page holds itself. */
  constructor(
    private readonly kernel: Kernel,
    private readonly root: Address,
    private readonly op: Operation,
    readonly mode: number,
    readonly limit: number,
  ) {
    this.datum = op.key;
    this.kind = op.key.kind;
  }

  /** With WORD_KEYS, whether the type holds the key. */
  isWord(key: unknown): key is number {
    return typeof key === 'number' && (this.kind === INT32 ? key | 0 : key >>> 0) === key;
  }

  /** Writes a key at word `at` of the scratch space. NO_LABEL if it is BOXED, or not of the type. */
  encode(key: unknown, at: Address): number {
    return typeof key === 'string' && this.mode === TEXT_KEYS
      ? writeText(key, this.kernel, at, this.limit)
      : this.encodeOther(key, at);
  }

  stage(key: unknown): boolean {
    if (!this.stageHashed(key, 0)) return false;
    const { op, root, label } = this;
    const { exports } = this.kernel;
    if (this.mode === WORD_KEYS) op.hash = exports.hashOfWord(root, key as number);
    else op.hash = label === BOXED_LABEL ? this.hashBoxed() : exports.hashOfBytes(root, label);
    return true;
  }

  stageHashed(key: unknown, hash: number): boolean {
    const { datum } = this;
    this.op.hash = hash;
    this.kernel.enter();
    if (this.mode === WORD_KEYS) {
      // The last call may have left ANY_LABEL.
      this.label = 0;
      return this.isWord(key);
    }
    this.label = this.encode(key, KEY);
    if (this.label !== NO_LABEL) return !datum.boxed || datum.stageReference(IN_PAGE);
    this.label = BOXED_LABEL;
    return datum.boxed && datum.stage(key);
  }

  /** Stages no key, but stands for all that have the hash. Only a delete may follow. */
  stageAnyWith(hash: number): void {
    this.op.hash = hash;
    this.label = ANY_LABEL;
    if (this.datum.boxed) this.datum.stageReference(IN_PAGE);
  }

  /** The word before the entry is the key itself, or the address of its record. */
  read(source: Int32Array, entry: Address): unknown {
    const record = source[entry - 1];
    if (this.mode === WORD_KEYS) return this.kind === INT32 ? record : record >>> 0;
    const { words } = this.kernel.lease;
    const label = words[record + RECORD_LABEL];
    const at = record + RECORD_KEY;
    if (label === BOXED_LABEL || !this.datum.boxed) return this.datum.read(words, at);
    if (label === DOUBLE_LABEL) {
      pair[0] = words[at];
      pair[1] = words[at + 1];
      return asDouble[0];
    }
    const bytes = this.view.of(words);
    if (this.mode === TEXT_KEYS) return readText(words, bytes, at, label);
    return bytes.slice(4 * at, 4 * at + label);
  }

  private encodeOther(key: unknown, at: Address): number {
    const { datum, kind } = this;
    const { words, bytes } = this.kernel;
    if (kind === PRIMITIVE && typeof key === 'number') {
      // The sum turns -0 into 0.
      asDouble[0] = key + 0;
      const halves = Number.isNaN(key) ? NAN : pair;
      words[at] = halves[0];
      words[at + 1] = halves[1];
      return DOUBLE_LABEL;
    }
    if (this.mode === TEXT_KEYS) return NO_LABEL;
    if (kind === BYTES || kind === FIXED_BYTES) {
      const length = ArrayBuffer.isView(key) ? key.byteLength : 0;
      if (length > this.limit || !datum.stage(key)) return NO_LABEL;
      // A view whose buffer has shrunk away or been detached is empty, and `set` refuses it.
      if (length > 0) bytes.set(key as Uint8Array, at << 2);
      return length;
    }
    if (!datum.stage(withoutNegativeZero(key))) return NO_LABEL;
    for (let index = 0; index < datum.width; index++) words[at + index] = datum.staged[index];
    return datum.width << 2;
  }

  private hashBoxed(): number {
    const { staged, length, reference } = this.datum;
    const { words, exports } = this.kernel;
    if (length === 0) return exports.hashOfWord(this.root, reference);
    let hash = 0;
    for (let start = 0; start < length; start += BLOCK_WORDS) {
      const count = Math.min(length - start, BLOCK_WORDS);
      for (let index = 0; index < count; index++) words[KEY + index] = staged[start + index];
      hash = exports.hashOfBlock(this.root, count << 2, start === 0);
    }
    return hash;
  }
}
