/** A thread's instance of the kernel for one arena, and the scratch space that the two share. */
import type { Datum } from '@threadhash/collection';
import {
  type Address,
  KERNEL_LAYOUT,
  type Lease,
  NULL,
  type Pointer,
} from '@threadhash/shared-mem';
import compiled from '../../kernel.wasm';
import { ITEM_WORDS, ITEMS, KEY, STAMP } from './layout';

/** Each is described where `kernel/` defines it. */
export interface Exports {
  enter(eraLow: number, scratch: Address): void;
  hashOfWord(root: Address, word: number): number;
  hashOfBytes(root: Address, label: number): number;
  hashOfBlock(root: Address, length: number, isFirst: boolean): number;
  findWord(root: Address, word: number): number;
  findBytes(root: Address, label: number): number;
  writeWord(root: Address, word: number, request: number, operand: number): number;
  writeBytes(root: Address, label: number, request: number, operand: number): number;
  locate(root: Address, hash: number, label: number): number;
  putLocated(hash: number, label: number, value: number): number;
  eraseLocated(): number;
  runWords(root: Address, from: number, to: number, request: number, size: Address): number;
  runBytes(root: Address, from: number, to: number, request: number, size: Address): number;
  loadCell(cell: Address): Pointer;
  swapCell(cell: Address, expected: Pointer, next: Pointer): number;
  markMoved(cell: Address): Pointer;
  count(page: Pointer, hasRecords: boolean, splitBit: number): void;
  format(page: Pointer, groups: number, entries: number, bytes: number): void;
  freeze(page: Pointer): void;
  copy(
    page: Pointer,
    hasRecords: boolean,
    splitBit: number,
    lower: Pointer,
    upper: Pointer,
  ): number;
  startScan(root: Address, first: number, wanted: number): Pointer;
  collect(root: Address, page: Pointer, first: number, most: number): number;
}

let wasmModule: WebAssembly.Module | undefined;
const kernels = new WeakMap<Lease, Kernel>();

export class Kernel {
  readonly exports: Exports;
  /** Views of the thread's scratch space. Read them again after `enter` or `refresh`. */
  words: Int32Array = new Int32Array(0);
  bytes: Uint8Array = new Uint8Array(0);
  keyBytes: Uint8Array = new Uint8Array(0);
  /** How many items fit in the scratch space. */
  readonly mostItems: number;
  /** What the call in progress compares: its key if that is BOXED, or the start of a value. */
  sought: Datum | undefined = undefined;
  private generation = -1;
  private scratch: Address = NULL;

  private constructor(readonly lease: Lease) {
    const reference = new Int32Array(1);
    const host = {
      eraAddress: KERNEL_LAYOUT.eraAddress,
      isStagedKey: (stored: number): boolean => {
        reference[0] = stored;
        return (this.sought as Datum).matches(reference, 0, 0);
      },
      isSoughtValue: (blob: number): boolean => (this.sought as Datum).begins(blob),
    };
    wasmModule ??= new WebAssembly.Module(compiled);
    const env = { memory: lease.shared as WebAssembly.Memory };
    // A copy, as V8 reads an instance's own object of exports slowly.
    this.exports = { ...new WebAssembly.Instance(wasmModule, { env, host }).exports } as never;
    this.mostItems = Math.floor((lease.scratchWords - ITEMS) / ITEM_WORDS);
  }

  static of(lease: Lease): Kernel {
    if (lease.scratchWords === 0) {
      throw new TypeError(
        'A flat table needs an arena in WebAssembly memory. Make it with the Arena that ' +
          "@threadhash/flat exports, or with new Arena({ backing: 'wasm' }).",
      );
    }
    const kernel = kernels.get(lease) ?? new Kernel(lease);
    kernels.set(lease, kernel);
    return kernel;
  }

  /** `Lease.enter`. A release changes the generation too, so one comparison serves for both. */
  enter(): void {
    if (this.generation !== this.lease.generation) this.followLease();
  }

  /** `Lease.refresh`. The scratch space keeps its content. */
  refresh(): void {
    this.lease.refresh();
    this.followLease();
  }

  /** Precedes a use of the ITEMS, and returns the STAMP that lies there until any thread's next. */
  claimItems(): number {
    this.words[STAMP] = this.lease.nextSerial();
    return this.words[STAMP];
  }

  private followLease(): void {
    const { lease } = this;
    lease.enter();
    const { scratch, scratchWords } = lease;
    if (scratch !== this.scratch) {
      const { buffer } = lease.words;
      this.words = new Int32Array(buffer, 4 * scratch, scratchWords);
      this.bytes = new Uint8Array(buffer, 4 * scratch, 4 * scratchWords);
      this.keyBytes = this.bytes.subarray(4 * KEY, 4 * ITEMS);
      this.scratch = scratch;
    }
    this.exports.enter(lease.eraLow, scratch);
    this.generation = lease.generation;
  }
}
