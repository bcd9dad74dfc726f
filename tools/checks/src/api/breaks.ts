import ts from 'typescript';
import { SCOPE } from '../workspace';
import { revealing, usesOf } from './uses';

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  lib: ['lib.esnext.d.ts', 'lib.webworker.d.ts'],
  types: [],
  paths: { [`${SCOPE}*`]: ['/today/*.d.ts'] },
};

function compile(files: Map<string, string>): ts.Program {
  const host = ts.createCompilerHost(OPTIONS);
  host.directoryExists = undefined;
  host.fileExists = (path) => files.has(path) || ts.sys.fileExists(path);
  host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
  return ts.createProgram([...files.keys()], OPTIONS, host);
}

/**
 * For each package that has a report, the released names and signatures that today's declarations
 * no longer serve, with the compiler's reasons. Both arguments map a package's name to a text.
 */
export function breaksOf(
  reports: Record<string, string>,
  declarations: Record<string, string>,
): Record<string, string[]> {
  const files = new Map<string, string>();
  const owners = new Map<string, string[]>();
  for (const [name, text] of Object.entries(declarations)) {
    const report = reports[name] ?? '';
    const today = revealing(text, report);
    files.set(`/today/${name}.d.ts`, today);
    const uses = usesOf(report, SCOPE + name, today);
    files.set(`/uses/${name}.ts`, uses.map(({ code }) => code.replaceAll('\n', ' ')).join('\n'));
    owners.set(
      name,
      uses.map((use) => use.name),
    );
  }
  const program = compile(files);
  const breaksIn = (name: string): string[] => {
    const file = program.getSourceFile(`/uses/${name}.ts`);
    if (file === undefined) return ['The package is gone.'];
    return ts.getPreEmitDiagnostics(program, file).map(({ start = 0, messageText }) => {
      const owner = owners.get(name)?.[file.getLineAndCharacterOfPosition(start).line];
      return `${owner}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
    });
  };
  return Object.fromEntries(Object.keys(reports).map((name) => [name, breaksIn(name)]));
}
