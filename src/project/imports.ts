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

export function packageOf(specifier: string): string {
  const name = specifier.startsWith('npm:') ? specifier.slice('npm:'.length) : specifier;
  const end = name.indexOf('/', name.startsWith('@') ? name.indexOf('/') + 1 : 0);
  return end < 0 ? name : name.slice(0, end);
}

const moduleNamedAt = memo((source: Node): Export => {
  const specifier = nameIn(source);
  if (specifier.startsWith('.')) {
    return {
      package: localModule(path.resolve(path.dirname(fileOf(source).path), specifier), projectOf(source).cwd),
      name: '',
    };
  }
  const name = packageOf(specifier);
  const parts = specifier.slice(specifier.indexOf(name) + name.length).split('/');
  const inside = parts.map(part => part.replace(EXTENSION, '')).filter(part => !BUILD_FOLDERS.has(part));
  return { package: name, name: dotted(...inside) };
});

/** A module's specifier, and the path of names from the module to a value in it. */
export interface Import {
  source: Node;
  names: readonly string[];
}

/** The name in an import or an export, which may be written as a string. */
export function nameIn(node: Node): string {
  return node.type === 'Identifier' ? node.name : node.type === 'Literal' ? String(node.value) : '';
}

function memberOf(owner: Import | undefined, name: string | undefined): Import | undefined {
  return owner && name !== undefined ? { source: owner.source, names: [...owner.names, name] } : undefined;
}

function boundBy(binding: Node): Import | undefined {
  const { parent } = binding;
  switch (parent?.type) {
    case 'ImportSpecifier':
    case 'ImportDefaultSpecifier':
    case 'ImportNamespaceSpecifier': {
      if (parent.parent.type !== 'ImportDeclaration') return undefined;
      const { source } = parent.parent;
      if (parent.type === 'ImportNamespaceSpecifier') return { source, names: [] };
      return { source, names: [parent.type === 'ImportSpecifier' ? nameIn(parent.imported) : 'default'] };
    }
    case 'TSImportEqualsDeclaration': {
      const target = parent.moduleReference;
      return target.type === 'TSExternalModuleReference' ? { source: target.expression, names: [] } : importOf(target);
    }
    case 'VariableDeclarator':
      return parent.init ? importOf(parent.init) : undefined;
    case 'Property':
      return memberOf(boundBy(parent.parent), keyName(parent));
    default:
      return undefined;
  }
}

/** The import that an expression, a type's name or a re-export stands for. No other file is looked at. */
export function importOf(expression: Node, as: 'value' | 'type' = 'value'): Import | undefined {
  const node = unwrap(expression);
  const whole = (source: Node | undefined) => (source?.type === 'Literal' ? { source, names: [] } : undefined);
  return deeper(undefined, () => {
    switch (node.type) {
      case 'MemberExpression':
        return memberOf(importOf(node.object, as), keyName(node));
      case 'TSQualifiedName':
        return memberOf(importOf(node.left, as), node.right.name);
      case 'CallExpression':
        return isNamed(node.callee, 'require') ? whole(node.arguments[0]) : undefined;
      case 'AwaitExpression':
        return node.argument.type === 'ImportExpression' ? whole(node.argument.source) : undefined;
      case 'ExportAllDeclaration':
        return whole(node.source);
      case 'ExportSpecifier':
        return memberOf(whole(node.parent.source ?? undefined), nameIn(node.local));
      case 'Identifier': {
        const variable = lookUp(node.name, node, as);
        const binding = variable?.identifiers[0];
        const imported = binding && boundBy(binding);
        return imported && !isReassigned(variable) ? imported : undefined;
      }
      default:
        return undefined;
    }
  });
}

export function exportOf(expression: Node, as: 'value' | 'type' = 'value'): Export | undefined {
  const imported = importOf(expression, as);
  if (!imported) return undefined;
  const module = moduleNamedAt(imported.source);
  return { package: module.package, name: dotted(module.name, ...imported.names) };
}

function sourceOf(node: Node): Node | undefined {
  if (node.type === 'ImportDeclaration') return node.source;
  if (node.type === 'TSImportEqualsDeclaration' && 'expression' in node.moduleReference)
    return node.moduleReference.expression;
  return node.type === 'Literal' ? node : undefined;
}

/** The packages that a file imports from, and where. The modules that it names by a relative path count as one, `.`. */
export const importsOfFile = memo((file: File) => {
  const packages: { package: string; node: Node; source: Node }[] = [];
  const note = (node: Node | undefined) => {
    const source = node && sourceOf(node);
    if (!node || source?.type !== 'Literal' || typeof source.value !== 'string') return;
    packages.push({ package: source.value.startsWith('.') ? '.' : packageOf(source.value), node, source });
  };
  // A Svelte component keeps its statements inside its script elements.
  const statements = file.path.endsWith('.svelte')
    ? descendants(file.ast, ({ type }) => !type.endsWith('Declaration'))
    : file.ast.body;
  for (const statement of statements) if (statement.type !== 'Literal') note(statement);
  for (const call of surveyOf(file).callsByName.get('require') ?? []) note(call.arguments[0]);
  return packages;
});
