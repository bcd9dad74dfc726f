function remedy(pinnedBy: readonly number[], refused: boolean): string {
  if (pinnedBy.length > 0) {
    return (
      `Removed data is still pinned by another thread (id ${pinnedBy.slice(0, 8).join(', ')}). ` +
      'Room returns when that thread yields or calls release(), or, if it has exited, ' +
      'after watch() or recover().'
    );
  }
  return refused
    ? 'Let the process have more memory, or construct with a maxBytes that it can have.'
    : 'Delete entries, or construct with a larger maxBytes.';
}

/** The arena has no room. The operation that threw changed nothing. */
export class OutOfMemoryError extends Error {
  override readonly name = 'OutOfMemoryError';

  constructor(
    readonly maxBytes: number,
    /** The threads that keep removed data from being reused. */
    readonly pinnedBy: readonly number[] = [],
    /** Whether the system refused to grow the arena before it had reached `maxBytes`. */
    readonly refused = false,
  ) {
    const cause = refused ? ': the system gave less than' : ' at';
    super(`Out of shared memory${cause} maxBytes = ${maxBytes}. ${remedy(pinnedBy, refused)}`);
  }
}

/** A lock stayed taken for too long. The single-key operation that threw changed nothing. */
export class LockTimeoutError extends Error {
  override readonly name = 'LockTimeoutError';

  constructor(
    readonly timeoutMs: number,
    /** The `threadId()` of the thread that held the lock, or was ahead in its queue. */
    readonly owner: number,
  ) {
    super(
      `Waited lockTimeoutMs = ${timeoutMs} for a lock that thread ${owner} holds or is queued for. ` +
        `If that thread has exited, call recover(${owner}), or watch(worker) for each new worker. ` +
        'If it is only slow, construct with a larger lockTimeoutMs.',
    );
  }
}
