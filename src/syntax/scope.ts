// Which variable a name refers to, and where that variable is read and written.
import type { TSESLint } from '@typescript-eslint/utils';
import { consumerOf, isFunction, isPropertyName, keyName, unwrap, type Identifier, type Node, type Of } from './ast.ts';
import { fileOf, isComponent } from './file.ts';
import { memo } from './memo.ts';
import { byPosition, contains, itself, within } from './tree.ts';

export type Variable = TSESLint.Scope.Variable;
export type Scope = TSESLint.Scope.Scope;

export function scopeAt(node: Node): Scope {
  const scopes = fileOf(node).scopes();
  for (let outer: Node | undefined = node; outer; outer = outer.parent) {
    const scope = scopes.acquire(outer, true);
    if (scope) return scope;
  }
  return scopes.scopes[0]!;
}

/** The variable of that name that the file declares and that is visible at `node`. */
export function lookUp(name: string, node: Node, as: 'value' | 'type' = 'value'): Variable | undefined {
  for (let scope: Scope | null = scopeAt(node); scope; scope = scope.upper) {
    const variable = scope.set.get(name);
    if (!variable || variable.defs.length === 0) continue;
    const flags: { isValueVariable?: boolean; isTypeVariable?: boolean } = variable;
    if ((as === 'value' ? flags.isValueVariable : flags.isTypeVariable) === false) continue;
    // A signature does not see the types that its body declares.
    const body = as === 'type' && isFunction(scope.block) ? scope.block.body : undefined;
    if (body && contains(body, variable.identifiers[0]!) && !contains(body, node)) continue;
    // A class name is bound twice, and the outer binding is the one that the rest of the file sees.
    return scope.type === 'class' && scope.block.type === 'ClassDeclaration'
      ? (scope.upper?.set.get(name) ?? variable)
      : variable;
  }
  return undefined;
}

const variableNamedBy = memo((node: Identifier) => lookUp(node.name, node));

export function variableOf(node: Node | null | undefined): Variable | undefined {
  const inner = node && unwrap(node);
  return inner?.type === 'Identifier' ? variableNamedBy(inner) : undefined;
}

/** The variable that an identifier refers to, unless it is only a property name or a label. */
export function referencedBy(node: Node): Variable | undefined {
  return node.type === 'Identifier' && !isPropertyName(node) ? variableOf(node) : undefined;
}

/** The dotted name of a built-in, such as `Object.keys`, unless the file shadows it. */
export function globalName(node: Node): string | undefined {
  const inner = unwrap(node);
  if (inner.type === 'Identifier') return lookUp(inner.name, inner) ? undefined : inner.name;
  if (inner.type !== 'MemberExpression' || inner.object.type !== 'Identifier') return undefined;
  return lookUp(inner.object.name, inner) ? undefined : `${inner.object.name}.${keyName(inner)}`;
}

/** The built-in that a call or a `new` expression invokes. */
export function builtInCalled(node: Node): string | undefined {
  return node.type === 'CallExpression' || node.type === 'NewExpression' ? globalName(node.callee) : undefined;
}

function referencesOf(variable: Variable): TSESLint.Scope.Reference[] {
  const { scope, name } = variable;
  // Some hosts leave the references to a script's top-level `var` and functions unresolved.
  const loose = scope.type === 'global' ? scope.through.filter(({ identifier }) => identifier.name === name) : [];
  const inClass = variable.defs.flatMap(({ node }) =>
    node.type === 'ClassDeclaration' ? (scopeAt(node).set.get(name)?.references ?? []) : [],
  );
  const { references } = variable;
  return loose.length + inClass.length === 0 ? references : [...new Set([...references, ...loose, ...inClass])];
}

/** Every place that reads the variable, in source order. */
export const readsOf = memo((variable: Variable): Identifier[] =>
  referencesOf(variable)
    .filter(reference => reference.isRead())
    .map(reference => reference.identifier as Identifier)
    .sort(byPosition),
);

/** Every place that writes the variable after its declaration, in source order. */
export const reassignmentsOf = memo((variable: Variable): Identifier[] => {
  // A type of the same name may be declared first.
  const declared = variable.defs.find(({ type }) => type !== 'Type')?.name;
  const writes = referencesOf(variable).filter(reference => reference.isWrite() && reference.identifier !== declared);
  return [...new Set(writes.map(reference => reference.identifier as Identifier))].sort(byPosition);
});

export function readsIn(variable: Variable, region: Node): Identifier[] {
  return within(readsOf(variable), region, itself);
}

export function reassignmentsIn(variable: Variable, region: Node): Identifier[] {
  return within(reassignmentsOf(variable), region, itself);
}

export function isReassigned(variable: Variable): boolean {
  return reassignmentsOf(variable).length > 0;
}

/** The declarator of `const name = …` or `let name`, when the variable is declared once and not by a pattern. */
export function declaratorOf(variable: Variable | undefined): Of<'VariableDeclarator'> | undefined {
  const definitions = variable?.defs.filter(({ type }) => type !== 'Type') ?? [];
  const node = definitions.length === 1 ? definitions[0]!.node : undefined;
  return node?.type === 'VariableDeclarator' && node.id.type === 'Identifier' ? node : undefined;
}

/** The value of a variable that is initialised and never reassigned. */
export function constantOf(node: Node): Node | undefined {
  const variable = variableOf(node);
  return variable && !isReassigned(variable) ? (declaratorOf(variable)?.init ?? undefined) : undefined;
}

/** The expression behind a chain of constants. */
export function resolved(node: Node): Node {
  let value = unwrap(node);
  for (let hops = 0; hops < 10; hops++) {
    const next = constantOf(value);
    if (!next) break;
    value = unwrap(next);
  }
  return value;
}

/** Whether code outside the file, or a component's template, can name the variable. */
export function isPublic(variable: Variable): boolean {
  const { scope, defs } = variable;
  if (scope.type === 'global' || (scope.type === 'module' && isComponent(fileOf(scope.block)))) return true;
  const isExport = (node: Node | undefined) => node?.type.startsWith('Export') === true;
  return (
    defs.some(
      ({ node, type }) =>
        type !== 'Parameter' && isExport(node.type === 'VariableDeclarator' ? node.parent.parent : node.parent),
    ) || isNamedInExport(variable)
  );
}

const isNamedInExport = memo((variable: Variable) =>
  readsOf(variable).some(({ parent }) => parent.type === 'ExportSpecifier'),
);

/** The function or program whose every run has its own copy of the variable. */
export function homeOf(variable: Variable): Node {
  return variable.scope.variableScope.block;
}

/** The variable that names a function. */
export function nameOfFunction(fn: Node): Variable | undefined {
  if (fn.type === 'FunctionDeclaration') return fn.id ? lookUp(fn.id.name, fn.parent) : undefined;
  const parent = consumerOf(fn);
  return parent.type === 'VariableDeclarator' ? variableOf(parent.id) : undefined;
}

/** The variable at the start of `a.b[c].d`. */
export function rootOf(node: Node): Node {
  let root = unwrap(node);
  while (root.type === 'MemberExpression') root = unwrap(root.object);
  return root;
}
