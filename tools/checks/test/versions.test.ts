// The policy of docs/versions.md, on versions that changesets produces and that npm resolves.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  IS_FULL,
  inProject,
  PACKAGES,
  publishedManifest,
  SCOPE,
  withDependencies,
} from '../dist/index.js';

const TABLE = 'lf-hashset';
const manifestsIn = (root) =>
  Object.fromEntries(PACKAGES.map((name) => [name, publishedManifest(name, root)]));
const today = manifestsIn();

/** The manifests that would be published after one changeset. */
const release = (name, bump) =>
  inProject(async (checkout) => {
    const manifests = PACKAGES.map((each) => `packages/${each}/package.json`);
    for (const file of ['package.json', 'pnpm-workspace.yaml', '.changeset/config.json'])
      checkout.copy(file, file);
    for (const file of [...manifests, 'tools/testkit/package.json']) checkout.copy(file, file);
    checkout.link('@changesets/cli', 'node_modules/@changesets/cli');
    checkout.write('.changeset/one.md', `---\n'${SCOPE}${name}': ${bump}\n---\n\nA change.\n`);
    await checkout.run('git', 'init', '--quiet');
    await checkout.run('changeset', 'version');
    for (const file of manifests) {
      const text = readFileSync(join(checkout.folder, file), 'utf8');
      expect(text, 'The lockfile records the ranges').not.toMatch(/workspace:(?!\^")/);
    }
    return manifestsIn(checkout.folder);
  });

const bumpedIn = (next) => PACKAGES.filter((name) => next[name].version !== today[name].version);

test.each([
  [TABLE, 'major'],
  ['shared-mem', 'patch'],
])('a release of %s (%s) bumps that package alone', async (name, bump) => {
  expect(bumpedIn(await release(name, bump))).toEqual([name]);
});

describe.runIf(IS_FULL).each(['shared-mem', 'collection'])(
  'after a breaking release of %s',
  (foundation) => {
    let next = null;
    let old = null;

    /** Has the manifests alone, which is all that npm needs to write a lockfile. */
    const registry = createServer(({ url, headers }, response) => {
      const name = decodeURIComponent(url).slice(`/${SCOPE}`.length);
      if (!PACKAGES.includes(name)) return response.writeHead(404).end();
      const versions = [old[name], next[name]].map((manifest) => [
        manifest.version,
        {
          ...manifest,
          dist: { tarball: `http://${headers.host}/${name}-${manifest.version}.tgz` },
        },
      ]);
      const tags = { latest: next[name].version };
      response.end(JSON.stringify({ 'dist-tags': tags, versions: Object.fromEntries(versions) }));
    });

    /** The versions of the foundation that a fresh install of these releases gets. */
    const copiesWith = (...manifests) =>
      inProject(async (project) => {
        await project.install(
          '--package-lock-only',
          `--cache=${join(project.folder, 'cache')}`,
          `--registry=http://127.0.0.1:${registry.address().port}`,
          '--noproxy=127.0.0.1',
          ...manifests.map(({ name, version }) => `${name}@^${version}`),
        );
        const { packages } = JSON.parse(readFileSync(join(project.folder, 'package-lock.json')));
        const copies = Object.keys(packages).filter((path) => path.endsWith(SCOPE + foundation));
        return copies.map((path) => packages[path].version);
      });

    beforeAll(async () => {
      const isBelowOne = today[foundation].version.startsWith('0.');
      next = await release(foundation, isBelowOne ? 'minor' : 'major');
      await once(registry.listen(0, '127.0.0.1'), 'listening');
    });

    afterAll(() => registry.close());

    test('all that is built on it has a new major version', () => {
      const above = PACKAGES.filter((name) => withDependencies([name]).includes(foundation));
      expect(bumpedIn(next)).toEqual(above);
      const majorOf = ({ version }) => Number.parseInt(version, 10);
      for (const name of above.slice(1)) expect(majorOf(next[name])).toBe(majorOf(today[name]) + 1);
    });

    test('an older table gets one copy of it, and so does a newer one', async () => {
      old = today;
      expect(await copiesWith(old[TABLE])).toEqual([old[foundation].version]);
      expect(await copiesWith(next[TABLE])).toEqual([next[foundation].version]);
    });

    test('so does a table of 0.1.0, which lists its foundations as plain dependencies', async () => {
      const plain = ({ peerDependencies, ...rest }) => ({
        ...rest,
        dependencies: peerDependencies,
      });
      old = Object.fromEntries(PACKAGES.map((name) => [name, plain(today[name])]));
      expect(await copiesWith(old[TABLE])).toEqual([old[foundation].version]);
    });

    test('an older table beside a newer one is refused, as it would need two copies', async () => {
      old = today;
      await expect(copiesWith(old[TABLE], next.hopscotch)).rejects.toThrow('ERESOLVE');
    });
  },
);
