/** A scrolling chart in an SVG element, with one path for each series. The style sheet draws it. */
const WINDOW_SECONDS = 24;
const LABEL_SECONDS = 5;
const HEIGHT = 100;

/** The least of 1, 2, 4, 6, 8, 10, 20 … that `value` fits under. */
function roundUp(value: number): number {
  const unit = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  return unit * ([1, 2, 4, 6, 8].find((step) => step * unit >= value) ?? 10);
}

const digits = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
export const compact = (value: number): string => digits.format(value).replace('K', 'k');

export interface Sample {
  /** Since the table was made. */
  seconds: number;
  /** One for each `output` and `path.series` of the figure. */
  values: number[];
  /** Draws a vertical line. */
  isMarked: boolean;
}

function timeLabels(start: number): HTMLElement[] {
  const first = LABEL_SECONDS * Math.ceil(Math.max(start, 0) / LABEL_SECONDS);
  const labels: HTMLElement[] = [];
  for (let seconds = first; seconds <= start + WINDOW_SECONDS; seconds += LABEL_SECONDS) {
    const label = document.createElement('span');
    label.textContent = `${seconds} s`;
    label.style.left = `${(100 * (seconds - start)) / WINDOW_SECONDS}%`;
    labels.push(label);
  }
  return labels;
}

export class Chart {
  #samples: Sample[] = [];

  constructor(private readonly figure: Element) {}

  clear(): void {
    this.#samples = [];
  }

  add(latest: Sample): void {
    const { figure } = this;
    const start = latest.seconds - WINDOW_SECONDS;
    // One sample from before the window, so that the line reaches its left edge.
    const samples = [...this.#samples, latest].filter(
      (_, index, all) => (all[index + 1] ?? latest).seconds >= start,
    );
    this.#samples = samples;
    const top = roundUp(Math.max(...samples.flatMap(({ values }) => values)));
    figure.querySelectorAll('path.series').forEach((path, series) => {
      const points = samples.map(
        ({ seconds, values }) => `${seconds},${HEIGHT * (1 - values[series] / top)}`,
      );
      // Drawn from below the view and back, so that the area under the line can be filled.
      const below = 2 * HEIGHT;
      path.setAttribute('d', `M${samples[0].seconds},${below} L${points.join(' ')} h0.2 V${below}`);
    });
    const marks = samples.map(({ seconds, isMarked }) =>
      isMarked ? `M${seconds},0 V${HEIGHT}` : '',
    );
    figure.querySelector('path.marks')?.setAttribute('d', marks.join(''));
    figure.querySelector('svg')?.setAttribute('viewBox', `${start} 0 ${WINDOW_SECONDS} ${HEIGHT}`);
    figure.querySelector('.times')?.replaceChildren(...timeLabels(start));
    const plot = figure.querySelector('.plot');
    plot?.setAttribute('data-top', compact(top));
    plot?.setAttribute('data-middle', compact(top / 2));
    figure.querySelectorAll('output').forEach((output, series) => {
      output.value = compact(latest.values[series]);
      output.title = String(Math.round(latest.values[series]));
    });
  }
}
