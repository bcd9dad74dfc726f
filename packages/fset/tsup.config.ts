import { readFile } from 'node:fs/promises';
import type { Options } from 'tsup';
import loadWabt from 'wabt';
import { library } from '../../tsup.base';

const assembleWat: NonNullable<Options['esbuildPlugins']>[number] = {
  name: 'assemble-wat',
  setup(build) {
    build.onLoad({ filter: /\.wat$/ }, async ({ path }) => {
      const features = { threads: true, simd: true };
      const module = (await loadWabt()).parseWat(path, await readFile(path, 'utf8'), features);
      return { contents: module.toBinary({}).buffer, loader: 'base64' };
    });
  },
};

export default { ...library, esbuildPlugins: [assembleWat] } satisfies Options;
