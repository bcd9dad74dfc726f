// The program of examples/word-count, whose three ways read and find words alike.
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type * as Example from '../../../../examples/word-count/src';
import type { Origin } from '../results';
import { square, sumOver } from './calls';
import { CHECKOUT, importBuilt } from './entrants';
import type { Job, ScriptWay, Settings } from './job';

type Count = 'countAlone' | 'countApart' | 'countShared';

const EXAMPLE = 'examples/word-count';

function defaultText({ divisor }: Settings): string {
  const script = createRequire(`${CHECKOUT}/${EXAMPLE}/`).resolve('typescript');
  return divisor > 1 ? `${dirname(script)}/lib.es5.d.ts` : dirname(script);
}

function wayOf(name: string, origin: Origin, threads: number, count: Count): ScriptWay<string> {
  return {
    name,
    origin,
    threads,
    selfStarting: true,
    async start(seat) {
      const example: typeof Example = await importBuilt(CHECKOUT, `${EXAMPLE}/dist/index.js`);
      const inputs = example.findInputs(seat.input);
      let counts: { size: number; values(): Iterable<number> } | undefined;
      return {
        open() {
          counts = undefined;
        },
        async turn(_, clock) {
          let bytes = 0;
          clock.start();
          const pieces = example.cutIntoPieces(inputs, (read) => {
            bytes += read;
          });
          counts = await example[count](pieces, seat.threads);
          clock.stop(bytes);
        },
        answer: () => [counts?.size ?? NaN, sumOver(counts?.values() ?? [], square)],
      };
    },
  };
}

export const words: Job<string> = {
  id: 'words',
  section: 'threads',
  title: 'Count the words of a text',
  items: 'bytes',
  turns: 1,
  passes: 3,
  input: (settings) => settings.text ?? defaultText(settings),
  ways: [
    wayOf('Map', 'JavaScript', 1, 'countAlone'),
    wayOf('Map in each, merged', 'JavaScript', 2, 'countApart'),
    wayOf('FlatMap, slices', 'threadhash', 2, 'countShared'),
  ],
};
