/**
 * How much exploring is left, in units of about a microsecond. Work is counted and not timed, so
 * that a seeded run repeats exactly on any machine.
 */
export class Budget {
  constructor(
    private units: number,
    private readonly parent?: Budget,
  ) {}

  get left(): number {
    return this.units;
  }

  /** An equal share for the first of so many tasks. What it does not use stays for the others. */
  share(tasks: number): Budget {
    return this.atMost(this.left / tasks);
  }

  atMost(units: number): Budget {
    return new Budget(Math.min(units, this.left), this);
  }

  pay(cost: number): void {
    this.units -= cost;
    this.parent?.pay(cost);
  }
}

/** A budget that the clock spends, for a soak. */
export class Deadline extends Budget {
  private readonly start = performance.now();

  override get left(): number {
    return super.left - 1000 * (performance.now() - this.start);
  }

  override atMost(units: number): Budget {
    return new Deadline(Math.min(units, this.left));
  }

  override pay(): void {}
}
