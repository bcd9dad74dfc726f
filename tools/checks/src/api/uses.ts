/**
 * Turns a report into a program that uses each released name and signature once. A name in a
 * released signature means today's type of that name, so one break does not spread to the others.
 */
import ts from 'typescript';
import { hasModifier, parse } from './report';

export interface Use {
  /** As in `SharedMap.get`. */
  name: string;
  code: string;
}

type ObjectType = ts.ClassDeclaration | ts.InterfaceDeclaration;

const isObjectType = (node: ts.Node): node is ObjectType =>
  ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node);

const namedPartOf = (statement: ts.Statement): ts.NamedDeclaration =>
  ts.isVariableStatement(statement)
    ? statement.declarationList.declarations[0]
    : (statement as ts.DeclarationStatement);

const nameOf = (statement: ts.Statement): string => namedPartOf(statement).name?.getText() ?? '';

const textOf = (nodes: readonly ts.Node[] = []): string =>
  nodes.map((node) => node.getText()).join(', ');

type Generic = { typeParameters?: readonly ts.TypeParameterDeclaration[] };
const typeParametersOf = ({ typeParameters }: Generic): string =>
  typeParameters ? `<${textOf(typeParameters)}>` : '';
const typeArgumentsOf = ({ typeParameters }: Generic): string =>
  typeParameters ? `<${textOf(typeParameters.map(({ name }) => name))}>` : '';

/** A function with the released signature, whose body calls today's. */
function call(callee: string, signature: ts.SignatureDeclaration): string {
  const parameters = signature.parameters.map(({ dotDotDotToken, questionToken, type }, index) => {
    const name = `${dotDotDotToken ? '...' : ''}argument${index}`;
    return { name, declared: `${name}${questionToken ? '?' : ''}: ${type?.getText()}` };
  });
  const result = signature.type?.getText() ?? 'unknown';
  const head = `${typeParametersOf(signature)}(${parameters.map(({ declared }) => declared)})`;
  const body = `${callee}${typeArgumentsOf(signature)}(${parameters.map(({ name }) => name)})`;
  const code = `${head}: ${result} => ${result === 'void' ? 'void ' : ''}${body}`;
  return code.replaceAll(/\bthis\b/g, 'typeof now');
}

/** Programs make values of these types themselves, so the types may not come to ask for more. */
const isImplemented = (type: ObjectType): boolean =>
  ts.isInterfaceDeclaration(type) &&
  !/Constructor$/.test(type.name.text) &&
  (type.members.some(ts.isMethodSignature) || /Options$/.test(type.name.text));

function useOfMember(owner: ObjectType, member: ts.ClassElement | ts.TypeElement): Use {
  const type = nameOf(owner);
  const instance = `(now: ${type}${typeArgumentsOf(owner)})`;
  const within = (code: string): string => `${typeParametersOf(owner)}${instance} => ${code};`;
  if (ts.isConstructSignatureDeclaration(member)) {
    return { name: `new ${type}`, code: within(call('new now', member)) };
  }
  if (ts.isConstructorDeclaration(member)) {
    const concrete = `(${type} as unknown as new (...all: ConstructorParameters<typeof ${type}>) => void)`;
    const Class = hasModifier(owner, ts.ModifierFlags.Abstract) ? concrete : type;
    return { name: `new ${type}`, code: within(call(`new ${Class}`, member)) };
  }
  const key = (member.name as ts.PropertyName).getText();
  // Brackets reach protected members too.
  const holder = hasModifier(member, ts.ModifierFlags.Static) ? type : 'now';
  const access = key.startsWith('[') ? holder + key : `${holder}['${key}']`;
  const name = `${type}.${key}`;
  if (ts.isMethodSignature(member) || ts.isMethodDeclaration(member)) {
    return { name, code: within(call(`${access}!`, member)) };
  }
  const { type: held, questionToken } = member as ts.PropertySignature;
  if (held === undefined || isImplemented(owner)) return { name, code: within(access) };
  const expected = `(${held.getText()})${questionToken ? ' | undefined' : ''}`;
  return { name, code: within(`${access} satisfies ${expected}`) };
}

/** The members of a type, with those of its bases that the package does not export. */
function membersOf(type: ObjectType, hidden: Map<string, ts.Statement>): Use[] {
  const bases = (type.heritageClauses ?? [])
    .filter(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
    .flatMap(({ types }) => types);
  const inherited = bases.flatMap((base): Use[] => {
    const declaration = hidden.get(base.expression.getText());
    const name = `${nameOf(type)} extends ${base.expression.getText()}`;
    const code = `${typeParametersOf(type)}(now: ${nameOf(type)}${typeArgumentsOf(type)}): ${base.getText()} => now;`;
    if (declaration === undefined || !isObjectType(declaration)) return [{ name, code }];
    const members = membersOf(declaration, hidden);
    return [{ name, code }, ...members.filter((use) => !use.name.startsWith('new '))];
  });
  return [...type.members.map((member) => useOfMember(type, member)), ...inherited];
}

/** A value of the released type must still be one of today's. */
function useAsInput(type: ts.InterfaceDeclaration | ts.TypeAliasDeclaration): Use {
  const name = type.name.text;
  const declared = type.getText().replace(name, 'Released');
  const args = typeArgumentsOf(type);
  const code = `{ ${declared}; ${typeParametersOf(type)}(old: Released${args}): ${name}${args} => old; }`;
  return { name, code };
}

function usesOfExport(statement: ts.Statement, hidden: Map<string, ts.Statement>): Use[] {
  const name = nameOf(statement);
  if (ts.isFunctionDeclaration(statement)) return [{ name, code: `${call(name, statement)};` }];
  if (ts.isTypeAliasDeclaration(statement)) return [useAsInput(statement)];
  if (isObjectType(statement)) {
    const asInput = isImplemented(statement) ? [useAsInput(statement as never)] : [];
    return [...membersOf(statement, hidden), ...asInput];
  }
  const { type, initializer } = namedPartOf(statement) as ts.VariableDeclaration;
  // Programs use an offset or a size by its name, so its value may change.
  const held = type?.getText() ?? typeof JSON.parse(initializer?.getText() as string);
  return [{ name, code: `${name} satisfies ${held};` }];
}

const exportsIn = (file: ts.SourceFile): string[] =>
  file.statements
    .filter(ts.isExportDeclaration)
    .flatMap(({ exportClause }) => (exportClause as ts.NamedExports).elements)
    .map(({ name }) => name.text);

/** What a file declares and does not export. */
function hiddenIn(file: ts.SourceFile): Map<string, ts.Statement> {
  const exported = exportsIn(file);
  const named = file.statements.map((statement) => [nameOf(statement), statement] as const);
  return new Map(named.filter(([name]) => name !== '' && !exported.includes(name)));
}

/** Today's declarations, made to export the names that the report hides as well. */
export function revealing(declarations: string, report: string): string {
  const hiddenThen = hiddenIn(parse(report));
  const names = [...hiddenIn(parse(declarations)).keys()].filter((name) => hiddenThen.has(name));
  return `${declarations}\nexport { ${names} };`;
}

/** `specifier` names the package whose declarations are `today`. */
export function usesOf(report: string, specifier: string, today: string): Use[] {
  const available = exportsIn(parse(today));
  const file = parse(report);
  const hidden = hiddenIn(file);
  const importOf = (name: string): string => `import { ${name} } from '${specifier}';`;
  const declared = file.statements.filter((each) => nameOf(each) && !hidden.has(nameOf(each)));
  const imports = file.statements.filter(ts.isImportDeclaration);
  const imported = imports
    .flatMap(
      ({ importClause }) =>
        (importClause?.namedBindings as ts.NamedImports | undefined)?.elements ?? [],
    )
    .map(({ name }) => name.text);
  return [
    ...imports.map((statement) => ({ name: 'an import', code: statement.getText() })),
    ...exportsIn(file).map((name) => ({
      name,
      code: importOf(imported.includes(name) ? `${name} as ${name}$again` : name),
    })),
    ...[...hidden].map(([name, statement]) => ({
      name,
      code: available.includes(name) ? importOf(name) : statement.getText(),
    })),
    ...declared.flatMap((statement) => usesOfExport(statement, hidden)),
  ];
}
