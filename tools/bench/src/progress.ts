const BAR_WIDTH = 20;

/** A line on a terminal that counts trials. Elsewhere it stays silent. */
export class Progress {
  private done = 0;

  constructor(private readonly trials: number) {}

  advance(): void {
    this.done++;
  }

  show(doing: string): void {
    const bar = '█'.repeat((BAR_WIDTH * this.done) / this.trials).padEnd(BAR_WIDTH, '░');
    this.draw(`${bar} ${this.done}/${this.trials}  ${Math.round(process.uptime())} s  ${doing}`);
  }

  clear(): void {
    this.draw('');
  }

  private draw(line: string): void {
    if (!process.stderr.isTTY) return;
    process.stderr.cursorTo(0);
    process.stderr.write(line.slice(0, process.stderr.columns - 1));
    process.stderr.clearLine(1);
  }
}
