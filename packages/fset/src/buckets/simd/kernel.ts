/// <reference path="./wat.d.ts" />
import { KERNEL_LAYOUT, type Lease } from '@threadhash/shared-mem';
import assembled from './kernel.wat';

/** The exports of kernel.wat, which describes them. */
export interface Kernel {
  seek(from: number, end: number, hash: number): number;
  has(cell: number, hash: number, era: number): number;
  hasMany(cells: number, shift: number, batch: number, count: number, era: number): number;
}

let compiled: WebAssembly.Module | undefined;
const kernels = new WeakMap<Lease, Kernel>();

export function kernelFor(lease: Lease): Kernel {
  let kernel = kernels.get(lease);
  if (kernel !== undefined) return kernel;
  const memory = lease.shared;
  if (!(memory instanceof WebAssembly.Memory)) {
    throw new TypeError("simdBucket needs an arena made with new Arena({ backing: 'wasm' }).");
  }
  compiled ??= new WebAssembly.Module(assembled);
  const { exports } = new WebAssembly.Instance(compiled, { arena: { memory, ...KERNEL_LAYOUT } });
  kernel = exports as unknown as Kernel;
  kernels.set(lease, kernel);
  return kernel;
}
