/** Loads second copies of the built packages, which stand for a thread that can stop anywhere. */
import { readFileSync } from 'node:fs';
import ts from 'typescript';

export const VICTIM_ID = 77;
const CUT = new Error('Cut short');
const copies = new Map();
let beforeStatement = () => {};

globalThis[Symbol.for('threadhash.victim')] = { id: VICTIM_ID, writes: 0 };

function withProbes(name, source) {
  const probes = [];
  (function visit(node) {
    // A constructor's first statement may have to be its call of super.
    if (ts.isBlock(node) && !ts.isConstructorDeclaration(node.parent)) {
      for (const [index, statement] of node.statements.entries()) {
        const isEntry = index === 0 && ts.isFunctionLike(node.parent);
        probes.push([statement.getStart(), `probe(${isEntry});`]);
      }
    }
    // The build joins statements with commas.
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.CommaToken) {
      probes.push([node.right.getStart(), 'probe(false),']);
    }
    ts.forEachChild(node, visit);
  })(ts.createSourceFile(`${name}.js`, source, ts.ScriptTarget.Latest, true));
  probes.sort(([a], [b]) => a - b);
  const parts = probes.map(
    ([at, probe], index) => probe + source.slice(at, probes[index + 1]?.[0]),
  );
  return source.slice(0, probes[0][0]) + parts.join('');
}

export const distOf = (name) => new URL(`../../../packages/${name}/dist/`, import.meta.url);

export function cuttableCopy(name) {
  if (!copies.has(name)) {
    const source = readFileSync(new URL('index.cjs', distOf(name)), 'utf8');
    const own = source.replace(/threadhash\.thread\.\d+/, 'threadhash.victim');
    const module = { exports: {} };
    new Function('module', 'exports', 'require', 'probe', withProbes(name, own))(
      module,
      module.exports,
      (specifier) => cuttableCopy(specifier.replace('@threadhash/', '')),
      (isEntry) => beforeStatement(isEntry),
    );
    copies.set(name, module.exports);
  }
  return copies.get(name);
}

/** Fails the nth call on entry, and lets `catch` and `finally` run. */
export function overflowAt(nth) {
  let left = nth;
  return (isEntry) => isEntry && --left === 0;
}

/** Fails the nth statement and all that follow, so that nothing more is done. */
export function killAt(nth) {
  let left = nth;
  return () => --left <= 0;
}

/** Runs `work` with the statements that `fails` picks failing. Returns whether it was cut short. */
export function isCutShort(fails, work) {
  beforeStatement = (isEntry) => {
    if (fails(isEntry)) throw CUT;
  };
  try {
    work();
    return false;
  } catch (error) {
    if (error !== CUT) throw error;
    return true;
  } finally {
    beforeStatement = () => {};
  }
}
