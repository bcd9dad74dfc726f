/** Records today's API of the named packages, or of all, as the released one. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { reportOf, reportPathOf } from '../api/report';
import { PACKAGES, ROOT, requireBuiltTypes } from '../workspace';
import { chosenFrom } from './choice';

requireBuiltTypes();
for (const name of chosenFrom(PACKAGES, 'package')) {
  const report = await reportOf(join(ROOT, 'packages', name, 'dist'));
  writeFileSync(join(ROOT, reportPathOf(name)), report);
  console.log(reportPathOf(name));
}
