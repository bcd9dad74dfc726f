import type { Project } from './project';

/** A Node project's: no DOM, and every declaration file checked. */
const STRICT = {
  strict: true,
  exactOptionalPropertyTypes: true,
  noEmit: true,
  target: 'es2022',
  lib: ['es2022'],
  types: [],
  skipDefaultLibCheck: true,
};

export const NODE16 = { ...STRICT, module: 'node16' };
export const BUNDLER = {
  ...STRICT,
  module: 'esnext',
  moduleResolution: 'bundler',
  lib: ['esnext'],
};

/** Fails with the compiler's messages. */
export async function typeCheck(
  project: Project,
  files: string[],
  compilerOptions: object,
): Promise<void> {
  project.write('tsconfig.json', JSON.stringify({ compilerOptions, files }));
  await project.run('tsc');
}
