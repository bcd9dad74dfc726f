import { PinScanner } from '../eras/pin-scanner';
import { View } from '../memory/view';
import type { ExitList } from '../threads/exits';

/** A view, with what its thread remembers from one allocation or collection to the next. */
export class HeapView extends View {
  /** Whether the arena was nearly full when this thread last looked. Pools are bypassed then. */
  tight = false;
  /** Whether the system refused to grow the arena for this thread's last claim. */
  refused = false;
  /** A value that the DIRTY mark is known to have reached. */
  dirty = 0;
  readonly scanner: PinScanner = new PinScanner(this);
  /** The collections that may still pass over the pinned groups. */
  groupRespite = 0;
  /** Whether the thread should collect at its next refresh, without waiting for a full batch. */
  collectionDue = false;
  /** Set once the arena has a handle. */
  exits: ExitList | undefined = undefined;

  /** The arena grows for want of room, and this thread may be holding some back. */
  protected override renewView(): void {
    super.renewView();
    this.collectionDue = true;
  }

  /** @deprecated The former name of `scanner`. */
  get roster(): PinScanner {
    return this.scanner;
  }
}
