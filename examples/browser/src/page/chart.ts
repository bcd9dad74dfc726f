/** A scrolling chart in an SVG element, with one path for each series. The style sheet draws it. */
const SAMPLES = 160;
const HEIGHT = 100;

/** The least of 1, 2, 4, 6, 8, 10, 20 … that `value` fits under. */
function roundUp(value: number): number {
  const unit = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  return unit * ([1, 2, 4, 6, 8].find((step) => step * unit >= value) ?? 10);
}

const digits = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
export const compact = (value: number): string => digits.format(value).replace('K', 'k');

export class Chart {
  #samples: { values: number[]; isMarked: boolean }[] = [];

  constructor(private readonly figure: Element) {}

  clear(): void {
    this.#samples = [];
  }

  /** One value for each `output` and `path.series` of the figure. A mark is a vertical line. */
  add(values: number[], isMarked: boolean): void {
    const { figure } = this;
    const samples = [...this.#samples.slice(-SAMPLES), { values, isMarked }];
    this.#samples = samples;
    const top = roundUp(Math.max(...samples.flatMap((sample) => sample.values)));
    const end = samples.length - 1;
    figure.querySelectorAll('path.series').forEach((path, series) => {
      const points = samples.map(
        (sample, x) => `${x},${HEIGHT * (1 - sample.values[series] / top)}`,
      );
      // The path closes outside the view, so that only its upper edge shows.
      path.setAttribute('d', `M-9,${2 * HEIGHT} L${points.join(' ')} h9 V${2 * HEIGHT}`);
    });
    const marks = samples.map((sample, x) => (sample.isMarked ? `M${x},0 V${HEIGHT}` : ''));
    figure.querySelector('path.marks')?.setAttribute('d', marks.join(''));
    figure.querySelector('svg')?.setAttribute('viewBox', `${end - SAMPLES} 0 ${SAMPLES} ${HEIGHT}`);
    const plot = figure.querySelector('.plot');
    plot?.setAttribute('data-top', compact(top));
    plot?.setAttribute('data-middle', compact(top / 2));
    figure.querySelectorAll('output').forEach((output, series) => {
      output.value = compact(values[series]);
      output.title = String(Math.round(values[series]));
    });
  }
}
