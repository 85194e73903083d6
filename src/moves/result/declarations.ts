// Keeps declarations in step with a set of repairs: imports come and go, and `let` becomes `const` where it now can.
import { importsQuietly } from '../../flow/effects/loading.ts';
import { exportOf, importOf } from '../../project/imports.ts';
import { isTypeChecked } from '../../project/target.ts';
import { annotationOf, isPropertyName, keyName, type Identifier, type Node, type Of } from '../../syntax/ast.ts';
import { commentsIn, endWithComment, startWithComments } from '../../syntax/comments.ts';
import { fileOf, textOf } from '../../syntax/file.ts';
import { groupBy } from '../../syntax/groups.ts';
import {
  declaratorOf,
  isPublic,
  lookUp,
  readsOf,
  reassignmentsOf,
  variableOf,
  type Variable,
} from '../../syntax/scope.ts';
import { closest, contains, descendants, siblingsOf, statementAround } from '../../syntax/tree.ts';
import type { Change } from '../../text/edit.ts';
import type { TextRange } from '../../text/marks.ts';
import { rangeToRemove } from '../../text/tokens.ts';
import { functionOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { mayBe, PRIMITIVES } from '../../values/shape.ts';
import type { NewImport } from '../draft.ts';
import { isLastUse, privateMemberAt } from './private-members.ts';
import type { Repair } from './repair.ts';

type Specifier = Of<'ImportSpecifier' | 'Property'>;

export function specifierOf(variable: Variable | undefined): Specifier | undefined {
  const parent = variable?.identifiers[0]?.parent;
  if (parent?.type === 'ImportSpecifier') return parent;
  return parent?.type === 'Property' && exportOf(parent.value) ? parent : undefined;
}

export function specifiersBeside({ parent }: Node): Specifier[] {
  const all: Node[] =
    parent?.type === 'ObjectPattern'
      ? parent.properties
      : parent?.type === 'ImportDeclaration'
        ? parent.specifiers
        : [];
  return all.filter(node => node.type === 'ImportSpecifier' || node.type === 'Property');
}

export function importedName(specifier: Specifier): string | undefined {
  if (specifier.type !== 'ImportSpecifier') return keyName(specifier);
  return specifier.importKind === 'type' ? undefined : textOf(specifier.imported);
}

/** Removes the statement that declares `count` names, `binding` among them, unless it does more than that. */
function removal(binding: Node, count: number): Change | undefined {
  const statement = statementAround(binding);
  const declared =
    statement.type === 'ImportDeclaration'
      ? statement.specifiers.length
      : statement.type === 'VariableDeclaration'
        ? statement.declarations.length
        : 1;
  const hasComments =
    commentsIn(fileOf(binding), {
      range: [startWithComments(statement), endWithComment(fileOf(binding), statement.range[1])],
    }).length > 0;
  const isPlain =
    declared === (statement.type === 'ImportDeclaration' ? count : 1) && siblingsOf(statement) && !hasComments;
  return isPlain ? { range: rangeToRemove(statement), text: '' } : undefined;
}

/** One list of specifiers with some added and some removed. Undefined if a removal would lose something. */
function listChange(list: Specifier[], added: readonly NewImport[], removed: ReadonlySet<Node>): Change | undefined {
  const [first, second] = [list[0]!, list[1]];
  const file = fileOf(first);
  const range: TextRange = [first.range[0], list.at(-1)!.range[1]];
  const written = ({ name, local: { text: local } }: NewImport) =>
    name === local ? name : `${name}${first.type === 'ImportSpecifier' ? ' as' : ':'} ${local}`;
  const names = new Set(
    list.flatMap(specifier => [
      ...added.filter(({ beside }) => beside === specifier).map(written),
      ...(removed.has(specifier) ? [] : [textOf(specifier)]),
    ]),
  );
  if (names.size === 0) return removal(first, list.length);
  if (commentsIn(file, { range }).length === 0)
    return { range, text: [...names].join(second ? file.text.slice(first.range[1], second.range[0]) : ', ') };
  const additions = [...new Set(added.map(written))];
  return additions.length > 0 ? { range: [range[0], range[0]], text: `${additions.join(', ')}, ` } : undefined;
}

/** A function or an import that is no longer used goes, if that leaves nothing else unused. */
function removalOfUnused(variable: Variable, isStillUsed: (other: Variable) => boolean): Change | undefined {
  const binding = variable.identifiers[0]!;
  const fn = variable.defs.length === 1 && variable.defs[0]!.type !== 'Parameter' ? functionOf(binding) : undefined;
  if (!fn || !contains(statementAround(binding), fn) || fileOf(fn) !== fileOf(binding))
    return exportOf(binding) && removal(binding, 1);
  return usedByDeclaration(variable).every(isStillUsed) ? removal(binding, 1) : undefined;
}

/** A constant keeps the type of a literal, which `let` widens. */
function keepsTypeAsConstant(id: Node, init: Node): boolean {
  return !isTypeChecked(fileOf(id)) || annotationOf(id) !== undefined || !mayBe(shapeOf(init), ...PRIMITIVES);
}

function asConstant(variable: Variable, isGone: (node: Node) => boolean, written: readonly Variable[]): Change[] {
  const declaration = declaratorOf(variable)?.parent;
  const isConstant = ({ id, init }: Of<'VariableDeclarator'>) => {
    const declared = variableOf(id);
    return (
      init &&
      init.type !== 'Literal' &&
      (declared === variable || keepsTypeAsConstant(id, init)) &&
      declared &&
      !isGone(id) &&
      !isPublic(declared) &&
      !written.includes(declared) &&
      reassignmentsOf(declared).every(isGone)
    );
  };
  if (declaration?.kind !== 'let') return [];
  const [start] = declaration.range;
  return [
    declaration.declarations.every(isConstant)
      ? { range: [start, start + 'let'.length], text: 'const' }
      : { range: [start, start], text: '' },
  ];
}

export interface DeclarationChanges {
  changes: Change[];
  /** What the changes cannot make good, in the words of a suggestion. */
  loss?: string;
}

/** The compiler drops an import whose names stand only in types. One that is exported may be a type. */
const isRun = (use: Node) =>
  !closest(use, ({ type }) =>
    /^(?:TS(?:Type(?:Reference|Query)|ClassImplements|InterfaceHeritage)|ExportSpecifier)$/.test(type),
  );

/** The variables and types from outside it that the declaration of a function names. */
function usedByDeclaration(variable: Variable): Variable[] {
  const statement = statementAround(variable.identifiers[0]!);
  return descendants(statement)
    .flatMap(
      node =>
        (node.type === 'Identifier' &&
          !isPropertyName(node) &&
          (variableOf(node) ?? lookUp(node.name, node, 'type'))) ||
        [],
    )
    .filter(used => !contains(statement, used.identifiers[0]!) && !isPublic(used));
}

const isOwnUse = ({ defs: [definition] }: Variable, read: Node) =>
  definition!.type !== 'Parameter' && contains(definition!.node, read);

const leavesUnused = (name: string) => `leaves \`${name}\` unused`;

export function declarationChanges(repairs: readonly Repair[]): DeclarationChanges {
  const dropped = new Set(repairs.flatMap(repair => repair.dropped));
  const [read, written] = [repairs.flatMap(repair => repair.read), repairs.flatMap(repair => repair.written)];
  const added = repairs.flatMap(({ draft }) => draft.imports);
  const carried = new Set(repairs.flatMap(repair => repair.carried));
  const isGone = (node: Node) => dropped.has(node);
  const variableAt = (name: Node) =>
    name.parent?.type === 'TSTypeReference' ? lookUp((name as Identifier).name, name, 'type') : variableOf(name);
  const touched = [...new Set([...dropped].flatMap(name => variableAt(name) ?? []))].filter(
    ({ identifiers }) => identifiers.length > 0 && !identifiers.some(isGone),
  );
  const isUnused = (variable: Variable) =>
    !isPublic(variable) &&
    !read.includes(variable) &&
    readsOf(variable).some(each => !isOwnUse(variable, each)) &&
    readsOf(variable).every(each => isGone(each) || (isOwnUse(variable, each) && !carried.has(each)));
  const unused = touched.filter(isUnused);
  const constants = touched
    .filter(variable => reassignmentsOf(variable).some(isGone))
    .flatMap(variable => asConstant(variable, isGone, written));
  const result: DeclarationChanges = {
    changes: [...new Map(constants.map(change => [change.range[0], change])).values()],
  };
  const note = (change: Change | undefined, variable: Variable | undefined) => {
    if (change) result.changes.push(change);
    else if (variable) result.loss ??= leavesUnused(variable.name);
  };
  const removed = new Set<Node>(unused.flatMap(variable => specifierOf(variable) ?? []));
  for (const [specifier] of groupBy([...removed, ...added.map(({ beside }) => beside)], ({ parent }) => parent)) {
    const isHere = (node: Node | undefined) => node?.parent === specifier!.parent;
    note(
      listChange(
        specifiersBeside(specifier!),
        added.filter(({ beside }) => isHere(beside)),
        removed,
      ),
      unused.find(variable => isHere(specifierOf(variable))),
    );
  }
  const isLeft = (node: Node) => !isGone(node) && !unused.some(variable => isOwnUse(variable, node));
  const isStillUsed = (variable: Variable) =>
    unused.includes(variable) ||
    read.includes(variable) ||
    readsOf(variable).some(use => isLeft(use) && !isOwnUse(variable, use));
  for (const variable of unused) if (!specifierOf(variable)) note(removalOfUnused(variable, isStillUsed), variable);
  const isStillLoaded = (source: Node, { scope }: Variable) =>
    added.some(
      ({ beside }) =>
        importOf(beside.type === 'Property' ? beside.value : (beside as Of<'ImportSpecifier'>).local)?.source ===
        source,
    ) ||
    scope.variables.some(
      other =>
        other.identifiers.some(binding => importOf(binding)?.source === source) &&
        (read.includes(other) || readsOf(other).some(use => isRun(use) && !isGone(use))),
    );
  for (const variable of touched) {
    const source = importOf(variable.identifiers[0]!)?.source;
    if (source && readsOf(variable).some(isRun) && !isStillLoaded(source, variable) && !importsQuietly(source))
      result.loss ??= `no longer loads ${textOf(source)}, which may have side effects`;
  }
  const members = repairs.flatMap(repair => repair.droppedMembers);
  for (const use of members) if (isLastUse(use, members)) result.loss ??= leavesUnused(keyName(use)!);
  // An empty change at the declaration makes two fixes that each drop a read overlap, so that they are joined.
  const fading = touched.filter(each => !read.includes(each) && !isPublic(each) && readsOf(each).some(isGone));
  const shared = unused.flatMap(each =>
    each.defs[0]!.type === 'Parameter' || exportOf(each.identifiers[0]!) ? [] : usedByDeclaration(each),
  );
  for (const { range } of [
    ...[...fading, ...shared].map(each => each.identifiers[0]!),
    ...members.map(use => privateMemberAt(use)!),
  ])
    result.changes.push({ range: [range[0], range[0]], text: '' });
  // Likewise, a fix that assigns a `let` must not be applied beside another rule's that makes it a constant.
  for (const declaration of new Set(written.map(variable => declaratorOf(variable)?.parent)))
    if (declaration?.kind === 'let')
      result.changes.push({ range: [declaration.range[0], declaration.range[0]], text: '' });
  return result;
}
