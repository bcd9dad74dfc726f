import { createBarrier } from '../threads/barrier';
import { Crew } from '../threads/crew';
import { Driver } from '../threads/driver';
import type { Job, NativeWay, ScriptWay, Settings } from './job';
import type { Keys } from './keys';
import type { Commands, Lap } from './worker';

/** The threads that do a job in one way. */
export interface Side {
  open(): Promise<void>;
  turn(turn: number): Promise<Lap>;
  /** Brings the threads' results together, and returns the milliseconds that this took. */
  merge(): Promise<number>;
  answer(): Promise<number[]>;
  dismiss(): Promise<void>;
}

export class ScriptSide extends Crew<Commands> implements Side {
  private readonly others: number[];

  constructor(
    { id, turns, isCold = false }: Job,
    way: ScriptWay<unknown>,
    input: unknown,
    settings: Settings,
  ) {
    const { name, threads } = way;
    const runners = way.selfStarting ? 1 : threads;
    const seat = { ...settings, threads, turns, isCold, input };
    super('./job-worker.js', runners, { id, name, runners, barrier: createBarrier(), ...seat });
    this.others = Array.from({ length: runners - 1 }, (_, i) => i + 1);
  }

  async open(): Promise<void> {
    const shared = await this.ask(0, 'open', undefined);
    await Promise.all(this.others.map((thread) => this.ask(thread, 'open', shared)));
  }

  /** A lap lasts until its slowest thread has stopped. */
  async turn(turn: number): Promise<Lap> {
    const all = await Promise.all([0, ...this.others].map((it) => this.ask(it, 'turn', turn)));
    return {
      ms: all[0].reduce((sum, _, lap) => sum + Math.max(...all.map((laps) => laps[lap].ms)), 0),
      items: all.flat().reduce((sum, { items }) => sum + items, 0),
    };
  }

  async merge(): Promise<number> {
    const replies = await Promise.all(this.others.map((thread) => this.ask(thread, 'pack')));
    const parts = replies.filter((part) => part !== undefined);
    let ms = Math.max(0, ...parts.map((part) => part.ms));
    for (const { result } of parts) ms += (await this.ask(0, 'merge', result)).ms;
    return ms;
  }

  answer(): Promise<number[]> {
    return this.ask(0, 'answer');
  }
}

/** Speaks to native/jobs.cpp. */
export class NativeSide extends Driver implements Side {
  private hasKeys = false;

  constructor(
    private readonly job: Job,
    private readonly way: NativeWay,
    private readonly keys: Keys,
  ) {
    super(way.program);
  }

  async open(): Promise<void> {
    if (!this.hasKeys) {
      const { width, range, dictionary, draws } = this.keys;
      await this.ask(
        ['keys', width, range, draws.length],
        dictionary,
        new Uint8Array(draws.buffer),
      );
      this.hasKeys = true;
    }
    await this.ask(['open']);
  }

  turn(turn: number): Promise<Lap> {
    return this.ask(['turn', this.way.threads, turn, this.job.turns]);
  }

  async merge(): Promise<number> {
    return 0;
  }

  answer(): Promise<number[]> {
    return this.ask(['answer']);
  }
}
