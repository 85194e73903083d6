// Keeps the imports in step with a set of changes: adds those that are needed and drops those left unused.
import { exportOf } from '../project/imports.ts';
import { keyName, unwrap, type Node, type Of } from '../syntax/ast.ts';
import { commentsIn } from '../syntax/comments.ts';
import { isTypeScript, textOf } from '../syntax/file.ts';
import { isFree } from '../syntax/names.ts';
import { isPublic, lookUp, readsOf, referencedBy, variableOf, type Variable } from '../syntax/scope.ts';
import { contains, descendants, indexFrom } from '../syntax/tree.ts';
import { Edit, refuse, type Change, type NewImport } from './edit.ts';

type Specifier = Of<'ImportSpecifier' | 'Property'>;

function specifierOf(variable: Variable | undefined): Specifier | undefined {
  const parent = variable?.identifiers[0]?.parent;
  if (parent?.type === 'ImportSpecifier') return parent;
  return parent?.type === 'Property' && exportOf(parent.value) ? parent : undefined;
}

function listOf(specifier: Node): Node[] {
  const { parent } = specifier;
  if (parent?.type === 'ObjectPattern') return parent.properties;
  return parent?.type === 'ImportDeclaration' ? parent.specifiers.filter(({ type }) => type === 'ImportSpecifier') : [];
}

function importedName(specifier: Node): string | undefined {
  if (specifier.type !== 'ImportSpecifier') return keyName(specifier);
  return specifier.importKind === 'type' ? undefined : textOf(specifier.imported);
}

/** How to refer to the export `name` of the module that `callee` comes from. It is imported if need be. */
export function siblingExport(edit: Edit, callee: Node, name: string): string {
  const inner = unwrap(callee);
  if (inner.type === 'MemberExpression') return edit.member(edit.receiver(inner.object), name);
  const variable = variableOf(inner) ?? refuse();
  const beside = specifierOf(variable);
  if (!beside) return lookUp(name, inner)?.scope === variable.scope && !exportOf(inner) ? name : refuse();
  const present = listOf(beside).find(other => importedName(other) === name) as Specifier | undefined;
  const binding = present && (present.type === 'Property' ? present.value : present.local);
  if (binding?.type === 'Identifier' && lookUp(binding.name, inner) === variableOf(binding)) return binding.name;
  const local = [name, `${name}List`, `${name}2`].find(wish => isFree(wish, edit.file.ast)) ?? refuse();
  edit.imports.push({ name, local, beside });
  return local;
}

/** The variables that lose a read to the changes, and those of them that lose their last. */
function droppedReads(changes: readonly Change[]): { touched: Set<Variable>; unused: Variable[] } {
  const touched = new Set<Variable>();
  const written = new Set(
    changes.flatMap(({ text }) => text.match(/(?<!(?<!\.\.)\.)[\p{ID_Start}$_][\p{ID_Continue}$]*/gu) ?? []),
  );
  const isReplaced = (node: Node) => {
    const change = changes[indexFrom(changes, node.range[0] + 1, ({ range }) => ({ range })) - 1];
    return change !== undefined && node.range[1] <= change.range[1];
  };
  for (const inner of changes.flatMap(({ node }) => (node ? descendants(node) : []))) {
    if (inner.type !== 'Identifier' || written.has(inner.name) || !isReplaced(inner)) continue;
    const variable =
      referencedBy(inner) ?? (inner.parent.type === 'TSTypeReference' ? lookUp(inner.name, inner, 'type') : undefined);
    if (variable && !variable.identifiers.some(isReplaced) && variable.defs[0]?.type !== 'Parameter')
      touched.add(variable);
  }
  const isLeftUnused = (variable: Variable) =>
    !isPublic(variable) && readsOf(variable).every(read => isReplaced(read) || contains(variable.defs[0]!.node, read));
  return { touched, unused: [...touched].filter(isLeftUnused) };
}

function rewriteList(edit: Edit, list: Node[], added: NewImport[], removed: Set<Node>): Change | undefined {
  const [first, last] = [list[0]!, list.at(-1)!];
  const range: [number, number] = [first.range[0], last.range[1]];
  const rename = first.type === 'ImportSpecifier' ? ' as ' : ': ';
  const names = list.flatMap(specifier => [
    ...new Set(
      added
        .filter(({ beside }) => beside === specifier)
        .map(({ name, local }) => (name === local ? name : name + rename + local)),
    ),
    ...(removed.has(specifier) ? [] : [textOf(specifier)]),
  ]);
  if (names.length === 0 || commentsIn(edit.file, { range }).length > 0) return undefined;
  const gap = list[1] ? edit.file.text.slice(first.range[1], list[1].range[0]) : ', ';
  return { range, text: [...new Set(names)].join(gap) };
}

function removeDeclaration(edit: Edit, binding: Node): Change | undefined {
  const owner = binding.parent?.type === 'ObjectPattern' ? binding.parent.parent : binding;
  const declaration = owner.parent;
  const count =
    declaration?.type === 'VariableDeclaration'
      ? declaration.declarations.length
      : declaration?.type === 'ImportDeclaration'
        ? declaration.specifiers.length
        : 0;
  const expected = binding.type === 'ImportSpecifier' ? listOf(binding).length : 1;
  if (!declaration || count !== expected || commentsIn(edit.file, declaration).length > 0) return undefined;
  const [start, end] = edit.ownRange(declaration);
  return { range: [start, end + /^[ \t]*(?:\r?\n)?/.exec(edit.file.text.slice(end, end + 20))![0].length], text: '' };
}

export interface ImportChanges {
  changes: Change[];
  /** A declaration that would be left unused, and that cannot be removed. */
  leftUnused?: string;
}

export function importChanges(edit: Edit, changes: readonly Change[], added: readonly NewImport[]): ImportChanges {
  const { touched, unused } = droppedReads(changes);
  const result: ImportChanges = { changes: [] };
  const keep = (variable: Variable | undefined) => {
    if (isTypeScript(edit.file)) result.leftUnused ??= variable?.name;
  };
  // An empty change at the declaration makes two fixes that each drop a read overlap, so the later one sees the other's work.
  for (const { identifiers } of touched)
    result.changes.push({ range: [identifiers[0]!.range[0], identifiers[0]!.range[0]], text: '' });
  const removed = new Set<Node>(unused.flatMap(variable => specifierOf(variable) ?? []));
  const owners = new Map(
    [...removed, ...added.map(({ beside }) => beside)].map(specifier => [specifier.parent, specifier]),
  );
  for (const specifier of owners.values()) {
    const list = listOf(specifier);
    const additions = added.filter(({ beside }) => beside.parent === specifier.parent);
    const isEmptied = additions.length === 0 && list.every(other => removed.has(other));
    const change = isEmptied ? removeDeclaration(edit, specifier) : rewriteList(edit, list, additions, removed);
    if (change) result.changes.push(change);
    else {
      keep(unused.find(variable => specifierOf(variable)?.parent === specifier.parent));
      const names = new Set(
        additions.map(({ name, local }) =>
          name === local ? name : `${name}${specifier.type === 'Property' ? ':' : ' as'} ${local}`,
        ),
      );
      result.changes.push({
        range: [specifier.range[0], specifier.range[0]],
        text: [...names].map(name => `${name}, `).join(''),
      });
    }
  }
  for (const variable of unused.filter(other => !specifierOf(other))) {
    const binding = variable.identifiers[0]!;
    const change = exportOf(binding) && removeDeclaration(edit, binding.parent);
    if (change) result.changes.push(change);
    else keep(variable);
  }
  return result;
}
