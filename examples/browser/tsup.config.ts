import { program } from '../../tsup.base';

export default {
  ...program,
  entry: { main: 'src/main.ts', page: 'src/page/page.ts', worker: 'src/page/worker.ts' },
  // A worker cannot use the page's import map, so the packages are bundled in.
  noExternal: [/^@threadhash\//],
  splitting: false,
  publicDir: 'src/public',
};
