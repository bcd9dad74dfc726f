/**
 * How much exploring is left, in units of about a microsecond. Work is counted, so that a seeded
 * run repeats exactly on any machine, unless the budget is `timed`.
 */
export class Budget {
  constructor(
    private left: number,
    private readonly timed = false,
    private readonly parent?: Budget,
  ) {}

  get spent(): boolean {
    return this.left <= 0;
  }

  /** An equal share for the first of so many tasks. What it does not use stays for the others. */
  share(tasks: number): Budget {
    return this.atMost(this.left / tasks);
  }

  /** A part of this budget, and always enough for one run. */
  atMost(units: number): Budget {
    return new Budget(Math.max(Math.min(units, this.left), 1), this.timed, this);
  }

  /** Runs a task, and pays for it. */
  async spend<T>(task: () => Promise<T>, costOf: (result: T) => number): Promise<T> {
    const start = performance.now();
    const result = await task();
    this.pay(this.timed ? (performance.now() - start) * 1000 : costOf(result));
    return result;
  }

  private pay(cost: number): void {
    this.left -= cost;
    this.parent?.pay(cost);
  }
}
