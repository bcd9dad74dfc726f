const REDRAW_MS = 100;
const BAR_WIDTH = 20;

export const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;

/** One line on a terminal that shows how much has been read. The total is NaN when unknown. */
export class Progress {
  bytes = 0;
  private drawnAt = -Infinity;

  constructor(
    private readonly label: string,
    private readonly total: number,
  ) {}

  advance(bytes: number): void {
    this.bytes += bytes;
    if (performance.now() - this.drawnAt < REDRAW_MS) return;
    this.drawnAt = performance.now();
    const share = Math.min(1, this.bytes / this.total);
    const bar = '█'.repeat(share * BAR_WIDTH).padEnd(BAR_WIDTH, '░');
    const gauge = Number.isNaN(share) ? '' : `${bar} ${Math.floor(share * 100)}%  `;
    this.show(`${gauge}${megabytes(this.bytes)}  ${this.label}`);
  }

  clear(): void {
    this.show('');
  }

  private show(line: string): void {
    const { isTTY, columns } = process.stderr;
    if (isTTY) process.stderr.write(`\r${line.slice(0, columns - 1)}\x1b[K`);
  }
}
