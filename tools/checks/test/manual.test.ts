import { test } from 'vitest';
import { inProject, requireBuiltTypes, typeCheck, writeManual } from '../dist/index.js';

const EXAMPLES = ['own-bucket', 'own-engine', 'own-table', 'piscina-cache', 'puzzle-search'];

test("the manual's examples are whole, and compile as getting-started.md says", () =>
  inProject(async (project) => {
    requireBuiltTypes();
    project.linkPackages();
    project.link('@types/node', 'node_modules/@types/node');
    project.link('piscina', 'tools/checks/node_modules/piscina');
    writeManual('examples/README.md', project.folder);
    const programs = EXAMPLES.map((name) => `manual/examples/${name}/src/main.ts`);
    await typeCheck(project, [...programs, 'manual/examples/puzzle-search/src/worker.ts'], {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      module: 'nodenext',
      target: 'es2022',
      types: ['node'],
    });
  }));
