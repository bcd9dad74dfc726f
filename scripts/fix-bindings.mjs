// Makes a bundle's top-level names constants again, so that V8 compiles their values in. Bundling
// turns each `const` into a `var`, and V8 reloads and checks a `var`, a function declaration, an
// import and an export at every use. Hot paths that are made of named offsets pay dearly for that.
import { createRequire } from 'node:module';
import remapping from '@jridgewell/remapping';
import MagicString from 'magic-string';

// An import would first search all nine megabytes for the names of its exports, in every build.
const ts = createRequire(import.meta.url)('typescript');

/** Every name that is assigned to, in whatever scope. */
function assignedNames(file) {
  const names = new Set();
  const addAll = (node) => {
    if (ts.isIdentifier(node)) names.add(node.text);
    else if (!ts.isAccessExpression(node)) ts.forEachChild(node, addAll);
  };
  const visit = (node) => {
    if (ts.isAssignmentExpression(node)) addAll(node.left);
    else if (isStep(node)) addAll(node.operand);
    ts.forEachChild(node, visit);
  };
  visit(file);
  return names;
}

const isStep = ({ operator }) =>
  operator === ts.SyntaxKind.PlusPlusToken || operator === ts.SyntaxKind.MinusMinusToken;

const originalOf = ({ propertyName, name }) => (propertyName ?? name).text;

const isHoisted = (statement) =>
  ts.isImportDeclaration(statement) ||
  ts.isFunctionDeclaration(statement) ||
  ts.isPrologueDirective(statement);

function fixImports({ moduleSpecifier }, imports) {
  const list = imports.map((each) => `${originalOf(each)} as ${each.name.text}$imported`);
  return [
    `import { ${list.join(', ')} } from ${moduleSpecifier.getText()};`,
    ...imports.map(({ name }) => `const ${name.text} = ${name.text}$imported;`),
  ].join('\n');
}

function fixExport(element, assigned) {
  const [local, name] = [originalOf(element), element.name.text];
  if (assigned.has(local)) return `export { ${local} as ${name} };`;
  return `const ${name}$exported = ${local};\nexport { ${name}$exported as ${name} };`;
}

/** Gives the new code, and its source map, which leads to the same sources as the old one. */
export function fixBindings({ code, map }) {
  const file = ts.createSourceFile('bundle.js', code, ts.ScriptTarget.Latest, true);
  const assigned = assignedNames(file);
  const edited = new MagicString(code);
  const replace = (node, text) => edited.update(node.getStart(), node.end, text);
  // A constant has no value before its line, so imports and functions go before all other code.
  const top = file.statements.find((each) => !isHoisted(each))?.pos ?? code.length;
  for (const statement of file.statements) {
    const imports = statement.importClause?.namedBindings?.elements;
    const exports = statement.exportClause?.elements;
    if (imports) replace(statement, fixImports(statement, imports));
    else if (exports && !statement.moduleSpecifier) {
      replace(statement, exports.map((each) => fixExport(each, assigned)).join('\n'));
    } else if (ts.isFunctionDeclaration(statement)) {
      edited.prependRight(statement.getStart(), `const ${statement.name.text} = `);
      edited.appendLeft(statement.end, ';');
    } else if (ts.isVariableStatement(statement)) {
      // Each name gets a statement of its own, in place of the keyword or comma before it.
      statement.declarationList.declarations.forEach((each, index, all) => {
        const keyword = each.initializer && !assigned.has(each.name.text) ? 'const ' : 'var ';
        if (index === 0) edited.update(statement.getStart(), each.getStart(), keyword);
        else edited.update(all[index - 1].end, each.getStart(), `;\n${keyword}`);
      });
    }
    if (isHoisted(statement) && statement.pos > top) edited.move(statement.pos, statement.end, top);
  }
  const edits = edited.generateDecodedMap({ hires: 'boundary' });
  return { code: edited.toString(), map: map && remapping([edits, map], () => null).toString() };
}
