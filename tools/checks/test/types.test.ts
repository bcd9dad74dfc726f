import { test } from 'vitest';
import { BUNDLER, inProject, NODE16, requireBuiltTypes, typeCheck } from '../dist/index.js';

test.each([
  ['ES2022', NODE16],
  ['ESNext', BUNDLER],
])('keys and values are inferred, and misuse is refused, with the %s library', (_, options) =>
  inProject(async (project) => {
    requireBuiltTypes();
    project.linkPackages();
    project.copy('tools/checks/fixtures/types.ts', 'types.ts');
    project.copy('tools/checks/fixtures/callbacks.ts', 'callbacks.ts');
    await typeCheck(project, ['types.ts', 'callbacks.ts'], options);
  }),
);
