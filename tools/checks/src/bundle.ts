import { build } from 'esbuild';

export interface Bundle {
  code: string;
  /** The files that left some code in it. */
  sources: string[];
}

/** Bundles a module for browsers, where an import of `node:` is an error. */
export async function bundle(
  folder: string,
  contents: string,
  external: string[] = [],
): Promise<Bundle> {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: folder },
    absWorkingDir: folder,
    bundle: true,
    external,
    format: 'esm',
    minify: true,
    metafile: true,
    write: false,
  });
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs);
  return {
    code: outputFiles[0].text,
    sources: inputs.filter(([, input]) => input.bytesInOutput > 0).map(([path]) => path),
  };
}
