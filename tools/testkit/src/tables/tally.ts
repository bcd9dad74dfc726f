/** Counts what was checked. */
export class Tally {
  private readonly counts = new Map<string, number>();

  add(label: string, count = 1): void {
    this.counts.set(label, (this.counts.get(label) ?? 0) + count);
  }

  raise(label: string, value: number): void {
    this.counts.set(label, Math.max(this.counts.get(label) ?? 0, value));
  }

  toString(): string {
    return [...this.counts]
      .map(([label, count]) => `${count.toLocaleString('en').padStart(14)}  ${label}`)
      .join('\n');
  }
}
