import type { Project } from './project';
import { SCOPE, TABLES } from './workspace';

/** Adds the portable scenarios to a project, with the list of tables that they import. */
export function addScenarios(project: Project): void {
  project.copy('tools/checks/scenarios');
  const imports = TABLES.map((name, index) => `import * as table${index} from '${SCOPE}${name}';`);
  const entries = TABLES.map((name, index) => `'${name}': table${index}`);
  project.write('packages.mjs', `${imports.join('\n')}\nexport default { ${entries.join()} };\n`);
}
