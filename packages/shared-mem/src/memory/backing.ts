/** A `WebAssembly.Memory`, which a project without the DOM's types cannot name. */
interface WasmMemory {
  readonly buffer: ArrayBufferLike;
  grow(pages: number): number;
}

/** What holds an arena's bytes, and travels to other threads. */
export type SharedMemory = SharedArrayBuffer | WasmMemory;

export type BackingName = 'buffer' | 'wasm';

const WASM_PAGE_BYTES = 65536;

const kindOf = (value: unknown): string => Object.prototype.toString.call(value);

export function isWasm(memory: unknown): memory is WasmMemory {
  return kindOf(memory) === '[object WebAssembly.Memory]';
}

export function isSharedMemory(memory: unknown): memory is SharedMemory {
  return kindOf(isWasm(memory) ? memory.buffer : memory) === '[object SharedArrayBuffer]';
}

export function requireBacking(backing: BackingName): void {
  if (typeof SharedArrayBuffer === 'undefined') {
    throw new Error(
      'SharedArrayBuffer is not available. In a browser, serve the page with the COOP and COEP ' +
        'headers "Cross-Origin-Opener-Policy: same-origin" and ' +
        '"Cross-Origin-Embedder-Policy: require-corp".',
    );
  }
  if (!('grow' in SharedArrayBuffer.prototype)) {
    throw new Error('This runtime has no growable SharedArrayBuffer. Use a newer version of it.');
  }
  if (backing === 'wasm' && typeof WebAssembly === 'undefined') {
    throw new Error(
      'This table needs WebAssembly, which this runtime lacks or has turned off, as --jitless ' +
        'does. Turn it on, or use @threadhash/lf-hashset, which needs none.',
    );
  }
}

/** Whether the runtime threw this for want of memory. Firefox throws a bare string. */
export function isRefusal(error: unknown): boolean {
  return error instanceof RangeError || error === 'out of memory';
}

export function refusalOf(backing: BackingName, maxBytes: number, cause: unknown): RangeError {
  const message =
    backing === 'wasm'
      ? 'The system refused a WebAssembly memory. Each takes up to 10 GiB of address space, ' +
        'whatever its maxBytes, and a process can have only so many. Let tables share one arena, ' +
        'or use @threadhash/lf-hashset, which needs no WebAssembly memory.'
      : `The system refused address space for maxBytes = ${maxBytes}. ` +
        'Pass a smaller maxBytes, or let tables share one arena.';
  return new RangeError(message, { cause });
}

/** Reserves address space for `maxBytes`. Throws a refusal where the system has none. */
export function reserveMemory(backing: BackingName, bytes: number, maxBytes: number): SharedMemory {
  if (backing === 'buffer') return new SharedArrayBuffer(bytes, { maxByteLength: maxBytes });
  const initial = Math.ceil(bytes / WASM_PAGE_BYTES);
  const maximum = Math.ceil(maxBytes / WASM_PAGE_BYTES);
  return new WebAssembly.Memory({ initial, maximum, shared: true });
}

/** V8 collects garbage a dozen times before each refusal of a large WebAssembly memory. */
export function refusesAnySize(backing: BackingName): boolean {
  try {
    if (backing === 'wasm') reserveMemory(backing, WASM_PAGE_BYTES, WASM_PAGE_BYTES);
    return false;
  } catch {
    return true;
  }
}

/** Long enough for the header at least. Asking WebAssembly for the current one is slow. */
export function knownBuffer(memory: SharedMemory): ArrayBufferLike {
  return isWasm(memory) ? memory.buffer : memory;
}

/** A buffer whose length shows all growth that happened before the call, in any thread. */
export function currentBuffer(memory: SharedMemory): ArrayBufferLike {
  if (isWasm(memory)) memory.grow(0);
  return knownBuffer(memory);
}

/** Makes the memory at least `bytes` long. False if the system has none to give. */
export function growMemory(memory: SharedMemory, bytes: number): boolean {
  if (knownBuffer(memory).byteLength >= bytes) return true;
  for (let before = -1; ; ) {
    const length = currentBuffer(memory).byteLength;
    if (length >= bytes) return true;
    if (length === before) return false;
    before = length;
    try {
      if (isWasm(memory)) memory.grow(Math.ceil((bytes - length) / WASM_PAGE_BYTES));
      else memory.grow(bytes);
    } catch (error) {
      // Losing a race to grow throws as well: the length tells the two apart.
      if (!isRefusal(error)) throw error;
    }
  }
}
