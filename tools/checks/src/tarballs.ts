import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MANUAL, writeManual } from './manual';
import { run } from './run';
import { type Manifest, manifestOf, PACKAGES, ROOT, SCOPE } from './workspace';

export function tarballName(name: string): string {
  return `threadhash-${name}-${manifestOf(name).version}.tgz`;
}

/** A package's manifest as users get it, with versions in place of `workspace:^`. */
export function publishedManifest(name: string, root = ROOT): Manifest {
  const { scripts, devDependencies, files, ...manifest } = manifestOf(name, root);
  const peers = manifest.peerDependencies ?? {};
  for (const peer of Object.keys(peers)) {
    peers[peer] = `^${manifestOf(peer.slice(SCOPE.length), root).version}`;
  }
  return { ...manifest, files: [...files, MANUAL, 'CHANGELOG.md'] };
}

function stage(name: string, folder: string): string {
  const source = join(ROOT, 'packages', name);
  for (const path of [...manifestOf(name).files, 'CHANGELOG.md']) {
    if (!existsSync(join(source, path))) continue;
    cpSync(join(source, path), join(folder, path), { recursive: true });
  }
  cpSync(join(ROOT, 'LICENSE'), join(folder, 'LICENSE'));
  writeFileSync(join(folder, 'package.json'), JSON.stringify(publishedManifest(name), null, 2));
  writeManual(`packages/${name}/README.md`, folder);
  return folder;
}

/** Writes every package's tarball into `folder`, which must exist. */
export async function pack(folder: string): Promise<void> {
  const staging = mkdtempSync(join(tmpdir(), 'threadhash-pack-'));
  try {
    await run(folder, ['npm', 'pack', ...PACKAGES.map((name) => stage(name, join(staging, name)))]);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}
