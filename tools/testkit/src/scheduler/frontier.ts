import type { Random } from '../random';
import { MAX_THREADS, type Outcome, UNFORCED } from './plan';

/** A schedule: its parent's, with one more switch. */
interface Branch {
  parent?: Branch;
  decision: number;
  thread: number;
  preemptions: number;
  /** The word that the last preempted thread was accessing. */
  address: number;
}

export function switchesOf(branch: Branch): [number, number][] {
  return branch.parent ? [...switchesOf(branch.parent), [branch.decision, branch.thread]] : [];
}

/** Schedules in groups. Each group is as likely to be drawn from as any other, whatever its size. */
class Strata {
  private readonly groups = new Map<number, Branch[]>();

  get empty(): boolean {
    return this.groups.size === 0;
  }

  add(key: number, branch: Branch): void {
    const group = this.groups.get(key);
    if (group) group.push(branch);
    else this.groups.set(key, [branch]);
  }

  take(random: Random): Branch {
    const [key, group] = random.pick([...this.groups]);
    if (group.length === 1) this.groups.delete(key);
    return random.take(group);
  }
}

const MIXED = -2;
/** One schedule in so many is taken from beyond the lowest unfinished count of preemptions. */
const LOOK_AHEAD = 3;

/**
 * The schedules still to run. Its order matters only when the budget ends first. Words are drawn
 * evenly, so a bucket touched twice is not drowned by an era touched fifty times, and a second
 * preemption is most often drawn at the word of the first: that is what a race on one word needs.
 */
export class Frontier {
  private readonly levels: Strata[];

  constructor(
    bound: number,
    private readonly random: Random,
  ) {
    this.levels = Array.from({ length: bound + 1 }, () => new Strata());
    this.levels[0].add(MIXED, { decision: -1, thread: 0, preemptions: 0, address: MIXED });
  }

  /** The greatest count of preemptions up to which no schedule is left. */
  get exhausted(): number {
    const open = this.levels.findIndex((level) => !level.empty);
    return (open < 0 ? this.levels.length : open) - 1;
  }

  take(): Branch {
    const [lowest, next] = this.levels.filter((level) => !level.empty);
    const ahead = next && lowest !== this.levels[0] && this.random.below(LOOK_AHEAD) === 0;
    return (ahead ? next : lowest).take(this.random);
  }

  /** Adds the schedules that leave `parent`'s after its last switch. */
  extend(parent: Branch, { alternatives, addresses }: Outcome): void {
    for (let decision = parent.decision + 1; decision < alternatives.length; decision++) {
      const others = alternatives[decision];
      const preempts = (others & UNFORCED) !== 0;
      const preemptions = parent.preemptions + Number(preempts);
      const address = preempts ? addresses[decision] : parent.address;
      const key = preemptions === 1 || (preempts && address === parent.address) ? address : MIXED;
      for (let thread = 0; thread < MAX_THREADS && preemptions < this.levels.length; thread++) {
        if (others & (1 << thread)) {
          this.levels[preemptions].add(key, { parent, decision, thread, preemptions, address });
        }
      }
    }
  }
}
