import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pack, tarballName } from '../tarballs';
import { PACKAGES, ROOT, requireBuiltTypes } from '../workspace';

const PACKS = 'dist/packs';

requireBuiltTypes();
rmSync(join(ROOT, PACKS), { recursive: true, force: true });
mkdirSync(join(ROOT, PACKS), { recursive: true });
await pack(join(ROOT, PACKS));
for (const name of PACKAGES) console.log(`${PACKS}/${tarballName(name)}`);
