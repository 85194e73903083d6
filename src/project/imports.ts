// Which export of which package an expression names, however it was imported.
import path from 'node:path';
import { isNamed, keyName, unwrap, type Node } from '../syntax/ast.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { deeper, memo } from '../syntax/memo.ts';
import { isReassigned, lookUp } from '../syntax/scope.ts';
import { surveyOf } from '../syntax/survey.ts';
import { descendants } from '../syntax/tree.ts';
import { projectOf } from './project.ts';

export interface Export {
  /** A package's name, or for the project's own module its path from the working directory, as in `./src/list`. */
  package: string;
  /** Dotted. `effect/List`'s `size` and `effect`'s `List.size` both give `List.size`. */
  name: string;
}

const BUILD_FOLDERS = new Set(['lib', 'es', 'es6', 'esm', 'cjs', 'src', 'dist', 'index']);
const EXTENSION = /(?:\.d)?\.[cm]?[jt]sx?$/;

export function dotted(...parts: string[]): string {
  return parts.filter(part => part !== '' && part !== 'default').join('.');
}

export function localModule(file: string, cwd: string): string {
  const relative = path.relative(cwd, file).replaceAll(path.sep, '/');
  return `./${relative.replace(EXTENSION, '').replace(/\/index$/, '')}`;
}

function packageOf(specifier: string): string {
  const name = specifier.startsWith('npm:') ? specifier.slice('npm:'.length) : specifier;
  const end = name.indexOf('/', name.startsWith('@') ? name.indexOf('/') + 1 : 0);
  return end < 0 ? name : name.slice(0, end);
}

function moduleNamed(specifier: string, from: Node): Export {
  if (specifier.startsWith('.')) {
    return {
      package: localModule(path.resolve(path.dirname(fileOf(from).path), specifier), projectOf(from).cwd),
      name: '',
    };
  }
  const name = packageOf(specifier);
  const parts = specifier.slice(specifier.indexOf(name) + name.length).split('/');
  const inside = parts.map(part => part.replace(EXTENSION, '')).filter(part => !BUILD_FOLDERS.has(part));
  return { package: name, name: dotted(...inside) };
}

function memberOf(owner: Export | undefined, name: string | undefined): Export | undefined {
  return owner && name !== undefined ? { package: owner.package, name: dotted(owner.name, name) } : undefined;
}

function boundBy(binding: Node): Export | undefined {
  const { parent } = binding;
  switch (parent?.type) {
    case 'ImportSpecifier':
    case 'ImportDefaultSpecifier':
    case 'ImportNamespaceSpecifier': {
      if (parent.parent.type !== 'ImportDeclaration') return undefined;
      const module = moduleNamed(parent.parent.source.value, binding);
      if (parent.type !== 'ImportSpecifier') return module;
      return memberOf(module, parent.imported.type === 'Identifier' ? parent.imported.name : parent.imported.value);
    }
    case 'TSImportEqualsDeclaration': {
      const target = parent.moduleReference;
      return target.type === 'TSExternalModuleReference'
        ? moduleNamed(target.expression.value, binding)
        : exportOf(target);
    }
    case 'VariableDeclarator':
      return parent.init ? exportOf(parent.init) : undefined;
    case 'Property':
      return memberOf(boundBy(parent.parent), keyName(parent));
    default:
      return undefined;
  }
}

export function exportOf(expression: Node, as: 'value' | 'type' = 'value'): Export | undefined {
  const node = unwrap(expression);
  return deeper(undefined, () => {
    if (node.type === 'MemberExpression') return memberOf(exportOf(node.object), keyName(node));
    if (node.type === 'TSQualifiedName') return memberOf(exportOf(node.left, as), node.right.name);
    if (node.type === 'CallExpression') {
      const [source] = node.arguments;
      const isRequire = isNamed(node.callee, 'require') && source?.type === 'Literal';
      return isRequire ? moduleNamed(String(source.value), node) : undefined;
    }
    const variable = node.type === 'Identifier' ? lookUp(node.name, node, as) : undefined;
    const binding = variable?.identifiers[0];
    return binding && !isReassigned(variable) ? boundBy(binding) : undefined;
  });
}

function specifierOf(node: Node | undefined): unknown {
  if (node?.type === 'ImportDeclaration') return node.source.value;
  if (node?.type === 'TSImportEqualsDeclaration' && 'expression' in node.moduleReference)
    return node.moduleReference.expression.value;
  return node?.type === 'Literal' ? node.value : undefined;
}

/** The packages that the linted file imports from, and where. Its own project's modules count as one, named `.`. */
export const importsOfFile = memo((file: File) => {
  const packages: { package: string; node: Node }[] = [];
  const note = (node: Node | undefined) => {
    const specifier = specifierOf(node);
    if (node && typeof specifier === 'string')
      packages.push({ package: specifier.startsWith('.') ? '.' : packageOf(specifier), node });
  };
  // A Svelte component keeps its statements inside its script elements.
  const statements = file.path.endsWith('.svelte')
    ? descendants(file.ast, ({ type }) => !type.endsWith('Declaration'))
    : file.ast.body;
  for (const statement of statements) note(statement);
  for (const call of surveyOf(file).callsByName.get('require') ?? []) note(call.arguments[0]);
  return packages;
});
