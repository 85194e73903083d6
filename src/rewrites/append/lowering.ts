// Turns a statement that stores copies into statements that make the same changes in place.
import { commute } from '../../flow/effects.ts';
import { isSamePlace, placeOf, stepOf, type Destination, type Place } from '../../flow/place.ts';
import { isDiscarded } from '../../flow/repetition.ts';
import { Edit, refuse } from '../../legacy/edit.ts';
import type { Substitute } from '../../legacy/printer.ts';
import type { CopySite } from '../../patterns/append/quadratic-append.ts';
import { consumerOf, unwrap, wrapped, type Node } from '../../syntax/ast.ts';
import { commentsIn } from '../../syntax/comments.ts';
import { deeper } from '../../syntax/memo.ts';
import { contains } from '../../syntax/tree.ts';
import { Precedence, precedenceOf } from '../../text/precedence.ts';

export interface Change {
  statements: string[];
  /** The statements that must follow the store. */
  afterStore?: string[];
  /** The collection, once the statements have run. */
  result: string;
  /** Whether `result` is the place itself, which then needs no storing. */
  isStored: boolean;
  /** One expression that does it all. */
  expression?: string;
}

export interface Lowering {
  edit: Edit;
  sites: readonly CopySite[];
  change(site: CopySite): Change;
}

function holdsSite({ sites }: Lowering, node: Node): boolean {
  return sites.some(site => contains(node, site.node));
}

function isPlace(node: Node, place: Place): boolean {
  const own = unwrap(node).type === 'LogicalExpression' ? undefined : placeOf(node, true);
  return own !== undefined && isSamePlace(own, place);
}

/**
 * The statements for a value, each path ending in what `store` makes of the result. `store` is told when the result is
 * what the place holds already.
 */
export function lowerValue(
  lowering: Lowering,
  value: Node,
  place: Place,
  store: (text: string, isStored: boolean) => string[],
  returns: boolean,
): string[] {
  const { edit } = lowering;
  const node = unwrap(value);
  if (!holdsSite(lowering, node)) return store(edit.operand(value), isPlace(value, place));
  if (node.type === 'ConditionalExpression') {
    const lower = (branch: Node) =>
      deeper<string[] | undefined>(undefined, () => lowerValue(lowering, branch, place, store, returns)) ?? refuse();
    const [then, otherwise] = [lower(node.consequent), lower(node.alternate)];
    const [test, negation] = [edit.text(node.test), edit.negated(node.test)];
    if (!returns) return [edit.branch(test, negation, then, otherwise)];
    if (then.at(-1) === otherwise.at(-1))
      return [edit.branch(test, negation, then.slice(0, -1), otherwise.slice(0, -1)), then.at(-1)!];
    return then.length > otherwise.length && !negation.startsWith('!(')
      ? [edit.compound(`if (${negation})`, otherwise), ...then]
      : [edit.compound(`if (${test})`, then), ...otherwise];
  }
  const site = lowering.sites.find(candidate => candidate.node === node);
  if (!site) return lowerContainer(lowering, value, place, store);
  const { statements, afterStore = [], result, isStored, expression } = lowering.change(site);
  const cast = (text: string) => edit.operand(value, Precedence.assignment, new Map([[node, text]]));
  if (returns && expression !== undefined) return store(cast(expression), false);
  if (!returns) return [...statements, ...store(result, isStored), ...afterStore];
  if (afterStore.length > 0) edit.provided('the key is the same after the elements have been evaluated');
  return [...statements, ...afterStore, ...store(result, isStored)];
}

/** A literal with copies in its fields: the fields change first, and the literal is built from what is left. */
function lowerContainer(
  lowering: Lowering,
  value: Node,
  place: Place,
  store: (text: string, isStored: boolean) => string[],
): string[] {
  const { edit } = lowering;
  const literal = unwrap(value);
  const members: (Node | null)[] =
    literal.type === 'ObjectExpression'
      ? literal.properties
      : literal.type === 'ArrayExpression'
        ? literal.elements
        : refuse();
  const [first] = members;
  const spread =
    first?.type === 'SpreadElement' &&
    isPlace(first.argument, place) &&
    members.every(member => member === first || member?.type !== 'SpreadElement')
      ? first
      : undefined;
  const statements: string[] = [];
  const kept: string[] = [];
  for (const [position, member] of members.entries()) {
    if (!member) refuse();
    if (!holdsSite(lowering, member)) {
      // It was evaluated before the copies to its right, and now comes after them.
      const operands = lowering.sites
        .filter(site => contains(literal, site.node) && site.node.range[0] > member.range[0])
        .flatMap(site => [...site.before, ...site.after]);
      if (member !== spread && !operands.every(({ node }) => commute(member, node)))
        edit.provided('the order in which the fields are evaluated does not matter');
      kept.push(edit.text(member));
      continue;
    }
    const field = member.type === 'Property' ? member.value : member;
    const inner = {
      root: place.root,
      path: [...place.path, member.type === 'Property' ? stepOf(member) : { name: String(position) }],
    };
    let result: string | undefined;
    const keep = (text: string, isStored: boolean) => {
      if (result !== undefined && result !== text) refuse();
      result = text;
      return isStored ? [] : refuse();
    };
    statements.push(...lowerValue(lowering, field, inner, keep, false));
    const key = member.type === 'Property' ? edit.slice(member.range[0], field.range[0]).replace(/\($/, '') : '';
    if (!spread) kept.push(key.replace(/\s*:\s*$/, '') === result ? result : key + result!);
  }
  if (spread && kept.length === 1) return [...statements, ...store(edit.text(spread.argument), true)];
  const isMultiLine = literal.loc.start.line !== literal.loc.end.line;
  const list = isMultiLine
    ? `\n${edit.indented(kept.join(',\n'))},\n`
    : literal.type === 'ObjectExpression'
      ? ` ${kept.join(', ')} `
      : kept.join(', ');
  const substitute: Substitute = literal.type === 'ObjectExpression' ? `{${list}}` : `[${list}]`;
  return [
    ...statements,
    ...store(
      value === literal ? substitute : edit.operand(value, Precedence.assignment, new Map([[literal, substitute]])),
      false,
    ),
  ];
}

/** The statement that a store makes up, with the condition that it stands under in `test && (a = b)`. */
function statementFor(store: Node): { statement: Node; test?: Node } {
  if (store.type === 'ReturnStatement') return { statement: store };
  if (store.type === 'ArrowFunctionExpression') return { statement: store.body };
  let parent = consumerOf(store);
  const guard =
    parent.type === 'LogicalExpression' && parent.operator === '&&' && parent.right === wrapped(store)
      ? parent
      : undefined;
  if (guard) parent = consumerOf(guard);
  if (parent.type === 'ExpressionStatement') return { statement: parent, test: guard?.left };
  if (parent.type !== 'ArrowFunctionExpression' || !isDiscarded(store)) refuse();
  return { statement: parent.body, test: guard?.left };
}

/** Rewrites one store. Gives the assignment targets that it does away with. */
export function lowerStore(lowering: Lowering, { store, value, target: place }: Destination): Node[] {
  const { edit } = lowering;
  const returns = store.type === 'ReturnStatement' || store.type === 'ArrowFunctionExpression';
  // `return groups.set(key, …)` both stores and returns.
  const exit = consumerOf(store);
  const isHandedOn =
    store.type === 'CallExpression' &&
    (exit.type === 'ReturnStatement' || exit.type === 'ArrowFunctionExpression') &&
    !isDiscarded(store);
  const { statement, test } = statementFor(isHandedOn ? exit : store);
  let isKept = returns;
  const put = (text: string, isStored: boolean) => {
    if (returns) return [edit.statement(`return ${text}`)];
    const stored = edit.text(
      isHandedOn ? wrapped(store) : store,
      new Map([[value, { text, precedence: Math.max(precedenceOf(value), Precedence.assignment) }]]),
    );
    if (isHandedOn) return [edit.statement(`return ${stored}`)];
    isKept ||= !isStored;
    return isStored ? [] : [edit.statement(stored)];
  };
  const statements = lowerValue(lowering, value, place, put, returns || isHandedOn);
  const [only] = statements;
  if (
    store.type === 'ArrowFunctionExpression' &&
    statements.length === 1 &&
    commentsIn(edit.file, store).length === 0
  ) {
    edit.replaceBody(store, only!.replace(/^return |;$/g, ''));
  } else edit.replaceStatement(statement, test ? [edit.compound(`if (${edit.text(test)})`, statements)] : statements);
  return isKept || store.type !== 'AssignmentExpression' ? [] : [unwrap(store.left)];
}
