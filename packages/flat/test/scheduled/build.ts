import { fileURLToPath } from 'node:url';
import { build } from 'tsup';
import { compileKernels } from '../../../../scripts/compile-kernel.mjs';
import { library } from '../../../../tsup.base.js';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** Builds the package's own source, with each atomic instruction of the kernel made an import. */
export async function buildScheduled(name) {
  await build({
    ...library,
    config: false,
    silent: true,
    entry: [pathOf('../../src/index.ts')],
    outDir: pathOf(`dist/${name}`),
    tsconfig: pathOf('../../tsconfig.json'),
    format: 'esm',
    external: [/^@threadhash\//],
    esbuildPlugins: [compileKernels(['SCHEDULED'])],
    define: { 'WebAssembly.Instance': 'ScheduledInstance' },
    inject: [pathOf('instance.mjs')],
  });
  return new URL(`dist/${name}/index.js`, import.meta.url);
}
