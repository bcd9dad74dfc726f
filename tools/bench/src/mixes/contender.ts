import { Ledger } from './checks';
import { isNative, type Subject } from './subject';
import { NativeTeam, type Team, WorkerTeam } from './team';
import type { Census, Shape, Tally, Trial } from './workload';

/** The largest range that is worth looking up key by key afterwards. */
const SWEPT_RANGE = 2 ** 17;

/** A subject's threads and its current table, whose every answer goes through a ledger. */
export class Contender {
  private readonly team: Team;
  private shape!: Shape;
  private ledger!: Ledger;

  constructor(
    private readonly subject: Subject,
    threads: number,
    exercised: boolean,
  ) {
    this.team = isNative(subject)
      ? new NativeTeam(subject.program)
      : new WorkerTeam(subject.name, threads, exercised);
  }

  async load(shape: Shape, threads: number): Promise<void> {
    this.shape = shape;
    this.ledger = new Ledger(shape, this.subject.blind);
    await this.team.load(shape, threads);
  }

  async run(trial: Trial): Promise<Tally[]> {
    const tallies = await this.team.run(trial);
    this.ledger.record(trial.workload, tallies);
    return tallies;
  }

  async settle(): Promise<Census> {
    const census = await this.team.census(this.shape.range <= SWEPT_RANGE && !this.shape.unlisted);
    this.ledger.settle(census);
    return census;
  }

  close(): Promise<void> {
    return this.team.dismiss();
  }
}
