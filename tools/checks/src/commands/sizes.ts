/** Prints each package's minified, gzipped size as a Markdown table. */
import { gzipSync } from 'node:zlib';
import { transform } from 'esbuild';
import { bundle } from '../bundle';
import { inProject } from '../project';
import { PACKAGES, read, SCOPE } from '../workspace';

const gzipped = (code: string): string =>
  `${(gzipSync(code, { level: 9 }).length / 1000).toFixed(1)} kB`;

await inProject(async (project) => {
  project.linkPackages();
  console.log('| Package | Its own code | With what it imports |\n|---|--:|--:|');
  for (const name of PACKAGES) {
    const own = await transform(read(`packages/${name}/dist/index.js`), {
      minify: true,
      format: 'esm',
    });
    const whole = await bundle(project.folder, `export * from '${SCOPE}${name}';`);
    console.log(`| \`${name}\` | ${gzipped(own.code)} | ${gzipped(whole.code)} |`);
  }
});
