// A fold that only collects becomes `map`, `filter`, `flatMap` or `flat`.
import { mayBeSpreadable, type Part } from '../../flow/parts.ts';
import { js, literalLike, type Piece } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { checkIsList } from '../../moves/in-place/additions.ts';
import { checkArgumentOrder } from '../../moves/in-place/order.ts';
import { hasSameElementType, isAny } from '../../moves/in-place/types.ts';
import type { CopySite } from '../../patterns/append/quadratic-append.ts';
import { projectOf } from '../../project/project.ts';
import { annotationOf, castOf, isEmptyLiteral, isNamed, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { isReassigned, variableOf } from '../../syntax/scope.ts';
import type { Code } from '../../text/printer.ts';
import { mayBeAbsent } from '../../values/absence.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is } from '../../values/shape.ts';
import {
  callbackFor,
  calling,
  canFilterFirst,
  changesSource,
  checkSource,
  expectedTypeOf,
  filterOf,
  mapperFor,
  mayNarrow,
  replaceFold,
  type Collecting,
} from './collecting-fold.ts';

/** The `T` of `T[]`, `Array<T>` or their read-only forms. */
export function elementTypeOf(type: Node | undefined): Node | undefined {
  if (type?.type === 'TSTypeOperator' && type.operator === 'readonly') return elementTypeOf(type.typeAnnotation);
  if (type?.type === 'TSArrayType') return type.elementType;
  const isArray =
    type?.type === 'TSTypeReference' && ['Array', 'ReadonlyArray'].some(name => isNamed(type.typeName, name));
  return isArray ? type.typeArguments?.params[0] : undefined;
}

/** Whether the source's elements have just the type that the fold's have, so that `filter` keeps it. */
function hasSourceType({ source, call, type }: Collecting): boolean {
  const stated = elementTypeOf(type);
  const binding = variableOf(source)?.identifiers[0];
  const own = elementTypeOf(binding && annotationOf(binding));
  if (hasSameElementType(source, call) || (stated && (expectedTypeOf(call) || (own && isSame(own, stated)))))
    return true;
  const [element, another] = elementOf(shapeOf(source));
  if (!stated || !element || another || element.literal !== undefined) return false;
  if (stated.type === 'TSNumberKeyword') return element.kind === 'number' && !projectOf(call).program;
  const isSameObject =
    element.identity !== undefined && shapeOfType(stated).every(({ identity }) => identity === element.identity);
  return isSameObject && !('typeArguments' in stated && stated.typeArguments);
}

/** Whether a part is an array that `flatMap` spreads just as the copy did. */
function isFlattenedAlike({ kind, node }: Part, copy: Node): boolean {
  const isJoined = copy.type === 'CallExpression' && !mayBeSpreadable(node);
  return (kind === 'either' && isJoined) || (kind === 'items' && is(shapeOf(node), 'array') && !mayBeAbsent(node));
}

function resultOf(draft: Draft, { node, after }: CopySite): Piece {
  const [only, another] = after;
  if (only && !another && isFlattenedAlike(only, node)) return only.node;
  const members = after.map(part => {
    if (part.kind === 'item') return part.node;
    checkIsList(draft, part);
    return js`...${part.node}`;
  });
  if (node.type === 'CallExpression') checkArgumentOrder(draft, after);
  return node.type === 'ArrayExpression' && members.length > 1 ? literalLike(node, members) : js`[${members}]`;
}

interface Form {
  code: Code;
  /** Whether the result has the fold's type without a cast. */
  isTyped: boolean;
}

function formOf(draft: Draft, fold: Collecting): Form {
  const { sites, skips, outcome, reducer, call, type } = fold;
  const [part, another] = sites[0]!.after;
  const stated = elementTypeOf(type);
  const expected = expectedTypeOf(call);
  const typeArgument = stated && !(expected && isSame(expected, type!)) ? js`<${stated}>` : js``;
  const isTyped = stated !== undefined;
  const element = reducer.params[1];
  const isElement =
    outcome &&
    !another &&
    element?.type === 'Identifier' &&
    part!.node.type === 'Identifier' &&
    isSame(part!.node, element) &&
    !isReassigned(variableOf(element)!);
  if (
    isElement &&
    !outcome.test &&
    isFlattenedAlike(part!, sites[0]!.node) &&
    (!stated || hasSameElementType(part!.node, call) || isWrittenAsNested(fold))
  )
    return { code: calling(fold, js`flat()`), isTyped: isTyped || !type };
  if (!fold.seed) refuse('the first element is the seed');
  if (sites.length === 1 && part!.kind === 'item' && !another) {
    if (isElement && outcome.test && (!draft.isTypeScript || (hasSourceType(fold) && !mayNarrow(outcome.test))))
      return { code: calling(fold, filterOf(fold)), isTyped: true };
    const map = (callback: Code) => js`map${typeArgument}(${callback})`;
    if (skips.length === 0 && changesSource(fold)) refuse('`map` would leave holes');
    if (skips.length === 0)
      return { code: calling(fold, map(mapperFor(fold, new Map([[sites[0]!.node, js`${part!.node}`]])))), isTyped };
    if (!isElement && canFilterFirst(draft, fold, [part!.node]))
      return { code: calling(fold, filterOf(fold), map(callbackFor(fold, part!.node, [part!.node]))), isTyped };
  }
  const results = new Map<Node, Code>([
    ...skips.map(skip => [skip, js`[]`] as const),
    ...sites.map(site => [site.node, js`${resultOf(draft, site)}`] as const),
  ]);
  return { code: calling(fold, js`flatMap${typeArgument}(${mapperFor(fold, results)})`), isTyped };
}

/** Whether the source is declared as `T[][]` where the fold gives `T[]`. */
function isWrittenAsNested({ source, type }: Collecting): boolean {
  const binding = variableOf(source)?.identifiers[0];
  const inner = elementTypeOf(binding && annotationOf(binding));
  return inner !== undefined && isSame(inner, type!);
}

export function asArrayMethod(draft: Draft, fold: Collecting): void {
  const { call, seed, type, sites } = fold;
  if (sites.some(({ after }) => after.some(({ kind }) => kind === 'other'))) refuse('a part is not a plain element');
  checkSource(draft, fold);
  if (!seed) draft.differs(`always gives a new array, also when ${quoted(fold.source, 'the source')} is empty`);
  const { code, isTyped } = formOf(draft, fold);
  const isJoined = seed !== undefined && !isEmptyLiteral(seed);
  const needsCast = type !== undefined && !isTyped && !isJoined && !castOf(call);
  const addsAny = sites.every(({ after }) => after.every(({ node }) => isAny(node)));
  const isKept =
    isTyped || addsAny || (type ? is(shapeOfType(type), 'array') || castOf(call) : isJoined && isPath(seed));
  if (draft.isTypeScript && !isKept) draft.provided('the result may have a more precise type');
  replaceFold(draft, fold, needsCast ? js`${code} as ${type}` : code, start => {
    if (start.type !== 'ArrayExpression')
      return is(shapeOf(start), 'array') ? js`${start}.concat(${code})` : js`[...${start}, ...${code}]`;
    if (draft.isTypeScript) refuse('the literal would not have the stated type');
    return js`[${[...start.elements.map(element => element ?? refuse()), js`...${code}`]}]`;
  });
}
