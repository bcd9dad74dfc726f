/**
 * An arena is freed once every thread has collected its objects for it, but shared memory does not
 * count towards a collection. So before a thread takes on another arena, it brings one on if it has
 * taken in much since the last. A program that keeps to the tables it has never pays for this.
 */
import { releaseAll } from '../lease/lease';
import { spareMappings } from '../memory/address-space';
import { collectGarbageNow, weighDown } from '../memory/gc';
import { intake } from '../memory/intake';

/** What V8 lets ordinary buffers add between collections. */
const MOST_INTAKE = 2 ** 26;
/** A collection that stops the thread takes time in proportion to the heap, so it must earn that. */
const INTAKE_PER_HEAP_BYTE = 4;

/** An arena takes two mappings. The rest allows for other threads that make arenas meanwhile. */
const MAPPINGS_PER_ARENA = 8;
/** Counting mappings is slow, so it is done at most once for so many arenas. */
const FEWEST_BETWEEN_COUNTS = 64;

interface Holder {
  forgetStrongEntries(): void;
}

let arenasUntilCount = FEWEST_BETWEEN_COUNTS;

function letGo(registry: Holder): void {
  releaseAll();
  registry.forgetStrongEntries();
}

function collectAll(registry: Holder): void {
  letGo(registry);
  collectGarbageNow();
  intake.buffer = 0;
  intake.wasm = 0;
}

const heapBytes = (): number => globalThis.process?.memoryUsage?.().heapUsed ?? 0;

export function freeDroppedArenas(registry: Holder): void {
  // When one WebAssembly memory grows, V8 visits them all, so none dies in a background collection.
  if (intake.wasm > MOST_INTAKE && intake.wasm > INTAKE_PER_HEAP_BYTE * heapBytes()) {
    collectAll(registry);
  } else if (intake.buffer > MOST_INTAKE) {
    letGo(registry);
    weighDown(intake.buffer);
    intake.buffer = 0;
  }
}

/** Throws while the process can still go on: with no mapping left for its heap, V8 ends it. */
export function requireMappings(registry: Holder): void {
  if (--arenasUntilCount > 0) return;
  let spare = spareMappings();
  if (spare <= 0) {
    collectAll(registry);
    spare = spareMappings();
  }
  if (spare <= 0) {
    throw new RangeError(
      'The process has too many arenas: the system is about to refuse it memory mappings ' +
        '(vm.max_map_count). Let tables share one arena, by passing them the option arena.',
    );
  }
  arenasUntilCount = Math.max(spare / MAPPINGS_PER_ARENA, FEWEST_BETWEEN_COUNTS);
}
