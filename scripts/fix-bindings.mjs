// Makes a bundle's top-level names constants again, so that V8 compiles their values in. Bundling
// turns each `const` into a `var`, and V8 reloads and checks a `var`, a function declaration, an
// import and an export at every use. Hot paths that are made of named offsets pay dearly for that.
import ts from 'typescript';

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

export function fixBindings(code) {
  const file = ts.createSourceFile('bundle.js', code, ts.ScriptTarget.Latest, true);
  const assigned = assignedNames(file);
  const hoisted = [];
  const rest = [];
  for (const statement of file.statements) {
    const imports = statement.importClause?.namedBindings?.elements;
    const exports = statement.exportClause?.elements;
    if (imports) {
      const list = imports.map((each) => `${originalOf(each)} as ${each.name.text}$imported`);
      hoisted.push(`import { ${list.join(', ')} } from ${statement.moduleSpecifier.getText()};`);
      hoisted.push(...imports.map(({ name }) => `const ${name.text} = ${name.text}$imported;`));
    } else if (exports && !statement.moduleSpecifier) {
      for (const each of exports) {
        const local = originalOf(each);
        const alias = assigned.has(local) ? local : `${each.name.text}$exported`;
        if (alias !== local) rest.push(`const ${alias} = ${local};`);
        rest.push(`export { ${alias} as ${each.name.text} };`);
      }
    } else if (ts.isFunctionDeclaration(statement)) {
      hoisted.push(`const ${statement.name.text} = ${statement.getText()};`);
    } else if (ts.isVariableStatement(statement)) {
      for (const each of statement.declarationList.declarations) {
        const isFixed = each.initializer && !assigned.has(each.name.text);
        rest.push(`${isFixed ? 'const' : 'var'} ${each.getText()};`);
      }
    } else {
      (ts.isPrologueDirective(statement) ? hoisted : rest).push(statement.getText());
    }
  }
  return `${[...hoisted, ...rest].join('\n')}\n`;
}
