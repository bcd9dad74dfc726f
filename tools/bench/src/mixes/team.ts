import { createBarrier } from '../threads/barrier';
import { Crew } from '../threads/crew';
import { Driver } from '../threads/driver';
import type { Commands } from './worker';
import type { Census, Shape, Tally, Trial } from './workload';

/** The threads that work on one subject's table. */
export interface Team {
  /** Replaces the table with a fresh one, for this many threads. */
  load(shape: Shape, threads: number): Promise<void>;
  run(trial: Trial): Promise<Tally[]>;
  census(sweep: boolean): Promise<Census>;
  dismiss(): Promise<void>;
}

export class WorkerTeam extends Crew<Commands> implements Team {
  constructor(
    name: string,
    private readonly threads: number,
    exercised: boolean,
  ) {
    super('./mix-worker.js', threads, { name, exercised });
  }

  async load(shape: Shape, threads: number): Promise<void> {
    await this.ask(0, 'create', shape);
    for (let thread = 1; thread < threads; thread++) {
      await this.ask(thread, 'attach', shape, await this.ask(0, 'share'));
    }
  }

  run(trial: Trial): Promise<Tally[]> {
    const barrier = createBarrier();
    return Promise.all(
      Array.from({ length: trial.threads }, (_, thread) => this.ask(thread, 'run', trial, barrier)),
    );
  }

  census(sweep: boolean): Promise<Census> {
    return this.ask(0, 'census', sweep);
  }

  override async dismiss(): Promise<void> {
    for (let thread = this.threads; thread-- > 0; ) await this.ask(thread, 'close').catch(() => {});
    await super.dismiss();
  }
}

/** Speaks to native/mixes.cpp. */
export class NativeTeam extends Driver implements Team {
  load({ key, range, filled, capacity }: Shape): Promise<void> {
    return this.ask(['load', +(key === 'string'), range, filled, capacity ?? filled * 2]);
  }

  run({ workload, threads, ms, seed }: Trial): Promise<Tally[]> {
    const { lookups, adds, operations = 0 } = workload;
    return this.ask(['run', threads, ms, operations, lookups, adds, seed]);
  }

  census(sweep: boolean): Promise<Census> {
    return this.ask(['census', +sweep]);
  }
}
