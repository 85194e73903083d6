// A fold that only collects becomes `map`, `filter`, `flatMap` or `flat`.
import { makingsOf } from '../../flow/freshness.ts';
import { mayBeAbsentHere } from '../../flow/missing-values.ts';
import { mayBeSpreadable, type Part } from '../../flow/parts.ts';
import { hasGuardedElements } from '../../flow/presence.ts';
import { helperCallAt } from '../../lists/calls.ts';
import { js, literalLike, type Code, type Piece } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { checkKeepsLength, testForwards } from '../../moves/evaluate.ts';
import { checkIsList } from '../../moves/in-place/additions.ts';
import { checkArgumentOrder } from '../../moves/in-place/order.ts';
import { takesExpectedType } from '../../moves/in-place/types.ts';
import { elementList, soleElement } from '../../moves/layout.ts';
import { checkedTypeOf, hasSameElementType, isAny } from '../../moves/types/compiler-view.ts';
import { mayMisfitAsResults, needsContext, needsStatedType } from '../../moves/types/expected-type.ts';
import {
  elementTypeOf,
  expectedTypeOf,
  mayFoldToAny,
  STILL_COMPILES,
  takesArray,
  writtenTypeOf,
} from '../../moves/types/result-type.ts';
import type { CopySite } from '../../patterns/append/quadratic-append.ts';
import { projectOf } from '../../project/project.ts';
import { alternativesOf, castOf, isEmptyLiteral, isOptional, methodCall, unwrap, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { isReassigned, resolved, variableOf } from '../../syntax/scope.ts';
import { descendants } from '../../syntax/tree.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { COPIERS } from '../../values/built-ins.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { elementOf, holdsOneOfSeveral, is, isWide, mayBe, type Kind, type Variant } from '../../values/shape.ts';
import {
  calling,
  changesSource,
  checkSource,
  collectingFoldOf,
  replaceFold,
  type Collecting,
} from './collecting-fold.ts';
import { flatMapFor } from './flat-map.ts';
import { callbackFor, canFilterFirst, filterOf, keepsConstant, mapperFor, mayNarrow } from './fold-callbacks.ts';

/** Whether the elements of `list` have just the type that the fold's have. `declared` is their type as it is written. */
function hasElementType({ call, type, source }: Collecting, list: Node, declared: Node | undefined): boolean {
  const stated = elementTypeOf(type);
  const isStated = (other: Node | undefined) => stated && other && isSame(other, stated);
  if (hasSameElementType(list, call) || isStated(elementTypeOf(expectedTypeOf(call))) || isStated(declared))
    return true;
  const [element, another] = elementOf(shapeOf(list));
  if (!stated || !element || another || projectOf(call).program) return false;
  if (element.literal !== undefined || element.isGeneric || element.isRefined) return false;
  // `as const` gives a template a type of its own, which is narrower than `string`.
  const isNarrowed = descendants(resolved(source)).some(node => node.type === 'TSAsExpression' && !castOf(node));
  if (/^TS(?:Number|String)Keyword$/.test(stated.type)) return is(shapeOfType(stated), element.kind) && !isNarrowed;
  const isSameObject =
    element.identity !== undefined && shapeOfType(stated).every(({ identity }) => identity === element.identity);
  return isSameObject && !('typeArguments' in stated && stated.typeArguments);
}

const declaredElementOf = (list: Node) => (hasGuardedElements(list) ? undefined : elementTypeOf(writtenTypeOf(list)));

/** Whether what a fold adds has just the type of its elements, so that no type argument is needed. */
function isInferred({ call, type: stated }: Collecting, { kind, node }: Part): boolean {
  const keyword = /^TS(Number|String)Keyword$/.exec(elementTypeOf(stated)?.type ?? '')?.[1];
  if (keyword && kind === 'item' && /^(?:BinaryExpression|TemplateLiteral)$/.test(node.type))
    return is(shapeOf(node), keyword === 'Number' ? 'number' : 'string') && descendants(node).length > 2;
  const { checker, type } = checkedTypeOf(node) ?? {};
  const element = kind === 'item' ? type : type && checker!.isArrayType(type) ? type.getNumberIndexType() : undefined;
  return (
    element !== undefined &&
    element === checkedTypeOf(call)?.type.getNumberIndexType() &&
    !needsContext(node, true) &&
    !takesExpectedType(node, undefined)
  );
}

/** Whether a part is an array that `flatMap` spreads just as the copy did. */
function isFlattenedAlike({ kind, node }: Part, copy: Node): boolean {
  const isOperand = node.parent === copy && methodCall(copy)?.name === 'concat' && !helperCallAt(copy);
  const isJoined = copy.type === 'CallExpression' && (kind === 'either' || isOperand) && !mayBeSpreadable(node);
  const isArray =
    node.type !== 'ChainExpression' &&
    [node, unwrap(node)].some(each => is(shapeOf(each), 'array') && !mayBeAbsentHere(each));
  return (kind === 'either' || kind === 'items') && (isJoined || (kind === 'items' && isArray));
}

/** The type that `flat` gives stays unresolved for a type parameter, which the checker's shapes do not mark. */
function mayBeGeneric(part: Node): boolean {
  const shape = shapeOf(part);
  return (
    declaredShapeOf(part).some(({ isGeneric }) => isGeneric) ||
    (shape.length > 1 && shape.some(({ kind }) => kind === 'unknown'))
  );
}

function resultOf(draft: Draft, { node, after }: CopySite): Piece {
  const [only, another] = after;
  if (only && !another && isFlattenedAlike(only, node)) return only.node;
  // A spread around several lines of code, or around a new array, reads as a mistake.
  const isOdd = ({ loc }: Node) => loc.start.line < loc.end.line || COPIERS.has(methodCall(only!.node)?.name ?? '');
  if (only?.kind === 'items' && !another && isOdd(only.node)) {
    if (!mayBe(shapeOf(only.node), 'array')) refuse('`flatMap` would not spread it');
    draft.assumes('alwaysArray', quoted(only.node, 'what is spread'));
    return only.node;
  }
  const members = after.map(part => {
    if (part.kind === 'item') return part.node;
    checkIsList(draft, part);
    return js`...${part.node}`;
  });
  if (node.type === 'CallExpression') checkArgumentOrder(draft, after);
  return node.type === 'ArrayExpression' && members.length > 1
    ? literalLike(node, members)
    : js`[${members.length > 1 ? elementList(members) : soleElement(members[0]!)}]`;
}

interface Form {
  code: Code;
  method: string;
  /** Whether the result has the fold's type without a cast. */
  isTyped: boolean;
}

function formOf(draft: Draft, fold: Collecting, isReversed: boolean): Form {
  const { sites, skips, outcome, reducer, call, type } = fold;
  const [part, another] = sites[0]!.after;
  const stated = elementTypeOf(type);
  const expected = isReversed ? undefined : expectedTypeOf(call);
  const parts = sites.flatMap(({ after }) => after.map(({ node }) => node));
  if (mayMisfitAsResults(parts, stated ?? elementTypeOf(expected))) refuse('the literals would share a type');
  // From several lists TypeScript infers the type of one, and rejects the others.
  const isMixed =
    sites.length > 1 ||
    (part!.kind !== 'item' && alternativesOf(part!.node).filter(list => !isEmptyLiteral(list)).length > 1);
  if (draft.isTypeScript && isMixed && !stated) draft.provided('TypeScript infers one type for all the elements');
  // `concat` also takes one element, even where that is an array.
  const added = shapeOf(part!.node);
  const mayBeElement = holdsOneOfSeveral(added) || shapeOfType(stated).some(({ kind }) => kind === 'array');
  const isStated =
    stated &&
    (isMixed ||
      (part!.kind !== 'item' && mayBeElement) ||
      !expected ||
      !isSame(expected, type!) ||
      sites[0]!.after.some(({ node }) => needsStatedType(node, stated)));
  const typeArgument = isStated && (isMixed || another || !isInferred(fold, part!)) ? js`<${stated}>` : js``;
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
    !(draft.isTypeScript && mayBeGeneric(part!.node)) &&
    (!stated || hasElementType(fold, part!.node, elementTypeOf(declaredElementOf(fold.source))))
  ) {
    const [rows, other] = elementOf(shapeOf(fold.source));
    const isOneType = !draft.isTypeScript || (rows?.kind === 'array' && !other && elementOf([rows]).length === 1);
    const fused = fold.isBuiltIn && isOneType && fold.source.type === 'CallExpression' && flatMapFor(fold.source);
    const code = fused || calling(fold, js`flat()`);
    return { code, method: fused ? 'flatMap' : 'flat', isTyped: isTyped || !type };
  }
  if (!fold.seed) refuse('the first element is the seed');
  if (sites.length === 1 && part!.kind === 'item' && !another) {
    if (
      isElement &&
      outcome.test &&
      (!draft.isTypeScript ||
        (hasElementType(fold, fold.source, declaredElementOf(fold.source)) &&
          !mayNarrow(outcome.test) &&
          !keepsConstant(fold)))
    )
      return { code: calling(fold, filterOf(fold)), method: 'filter', isTyped: true };
    if (isElement && !outcome.test) {
      const keepsType = !draft.isTypeScript || hasElementType(fold, fold.source, declaredElementOf(fold.source));
      if (!isReversed || !keepsType || isOptional(call)) refuse('`map` would change nothing');
      const isOwn =
        !isPath(fold.source) &&
        makingsOf(fold.source)?.every(making => making === 'array') === true &&
        !shapeOf(fold.source).some(({ readonly }) => readonly);
      return { code: isOwn ? js`${fold.source}` : js`[...${fold.source}]`, method: 'reverse', isTyped: true };
    }
    const map = (callback: Code) => js`map${typeArgument}(${callback})`;
    if (skips.length === 0 && changesSource(fold)) refuse('`map` would leave holes');
    if (skips.length === 0) {
      checkKeepsLength(draft, fold.source, reducer);
      const mapper = mapperFor(fold, new Map([[sites[0]!.node, js`${part!.node}`]]));
      return { code: calling(fold, map(mapper)), method: 'map', isTyped };
    }
    if (!isElement && canFilterFirst(draft, fold, [part!.node]))
      return {
        code: calling(fold, filterOf(fold), map(callbackFor(fold, part!.node, [part!.node]))),
        method: 'map',
        isTyped,
      };
  }
  const results = new Map<Node, Code>([
    ...skips.map(skip => [skip, js`[]`] as const),
    ...sites.map(site => [site.node, js`${resultOf(draft, site)}`] as const),
  ]);
  // `flatMap` expects an element or a list of them, from which a mapper of pairs infers no tuple.
  const pairs = sites.flatMap(({ base, after }) =>
    after.filter(({ kind, node }) => kind !== 'item' && takesExpectedType(node, base)),
  )[0];
  if (draft.isTypeScript && pairs) draft.provided(`${quoted(pairs.node, 'the list')} keeps its type in its new place`);
  return { code: calling(fold, js`flatMap${typeArgument}(${mapperFor(fold, results)})`), method: 'flatMap', isTyped };
}

/** Whether a literal of the seed's elements and the new ones is given the fold's type, or is of one primitive anyway. */
function keepsTypeAsLiteral({ call, type, source, seed, sites }: Collecting): boolean {
  const expected = expectedTypeOf(call);
  const parts = sites.flatMap(({ after }) => after);
  if (parts.some(({ node }) => needsContext(node, true))) return false;
  // A literal that gave the fold its type would now be checked for excess properties.
  const fits = type
    ? expected && isSame(expected, type)
    : !descendants(seed!).some(node => node.type === 'ObjectExpression');
  if (expected) return elementTypeOf(expected) !== undefined && fits === true;
  const added = parts.flatMap(({ kind, node }) => (kind === 'item' ? shapeOf(node) : elementOf(shapeOf(node))));
  // A seed that passes for an element of the source takes the type of one.
  const rows = elementOf(shapeOf(source));
  const isAll = (kind: Kind) => {
    const isPlain = (variant: Variant) => variant.kind === kind && isWide(variant);
    const isPlainRow = (row: Variant) => row.kind === 'array' && !row.readonly && elementOf([row]).every(isPlain);
    return (
      is(elementOf(shapeOf(seed!)), kind) && added.every(isPlain) && (!mayBe(rows, 'array') || rows.every(isPlainRow))
    );
  };
  return !type && (isAll('string') || isAll('number'));
}

export function asArrayMethod(draft: Draft, fold: Collecting, isReversed = false): void {
  const { call, seed, type, sites } = fold;
  if (sites.some(({ after }) => after.some(({ kind }) => kind === 'other'))) refuse('a part is not a plain element');
  checkSource(draft, fold);
  if (!seed) draft.differs(`always gives a new array, also when ${quoted(fold.source, 'the source')} is empty`);
  if (!seed && !is(elementOf(shapeOf(fold.source)), 'array'))
    draft.provided(`each element of ${quoted(fold.source, 'the source')} is an array`);
  const { code: collected, method, isTyped } = formOf(draft, fold, isReversed);
  if (isReversed && isTyped) draft.needlessContexts.add(call);
  const code = isReversed ? js`${collected}.reverse()` : collected;
  draft.action = `Use \`${method}\``;
  const isJoined = seed !== undefined && !isEmptyLiteral(seed);
  const needsCast = type !== undefined && !isTyped && !isJoined && !castOf(call);
  if (needsCast && isReversed) refuse('the cast would not reach the callback');
  const addsAny = sites.every(({ after }) => after.every(({ node }) => isAny(node)));
  const isKept =
    isTyped ||
    addsAny ||
    (type
      ? is(shapeOfType(type), 'array') || castOf(call)
      : isJoined && (isPath(seed) || seed.type === 'ArrayExpression'));
  // What was `any` may now be an `any[]`, or have a type that the code around it states too.
  const isUsedAlike = () =>
    !mayFoldToAny(fold) || (!isJoined && takesArray(call)) || elementTypeOf(type)?.type === 'TSAnyKeyword';
  if (draft.isTypeScript && !(isKept && isUsedAlike())) draft.provided(STILL_COMPILES);
  replaceFold(draft, fold, needsCast ? js`${code} as ${type}` : code, start => {
    if (start.type !== 'ArrayExpression') {
      // `concat` takes only elements of the seed's own type, which may be narrower than the fold's.
      const written = writtenTypeOf(start);
      const isAsWide =
        !draft.isTypeScript || !type || (written && isSame(written, type)) || hasSameElementType(start, call);
      if (!isAsWide && !isTyped) draft.provided(STILL_COMPILES);
      return isAsWide && is(shapeOf(start), 'array') ? js`${start}.concat(${code})` : js`[...${start}, ...${code}]`;
    }
    if (draft.isTypeScript && !keepsTypeAsLiteral(fold)) draft.provided(STILL_COMPILES);
    draft.needlessContexts.add(call);
    return js`[${[...start.elements.map(element => element ?? refuse()), js`...${code}`]}]`;
  });
}

/** A fold that adds one element at the front, or goes from the right, gives a `map` or a `filter`, perhaps reversed. */
export function asMirroredMethod(draft: Draft, sites: readonly CopySite[]): void {
  const [site, another] = sites as [CopySite, CopySite?];
  const [part, more] = [...site.before, ...site.after];
  if (another || more || part?.kind !== 'item' || site.collection !== 'array') refuse();
  const fold = collectingFoldOf([{ ...site, before: [], after: [part] }], true) ?? refuse();
  const isFromRight = fold.method === 'reduceRight';
  if (!fold.isBuiltIn || !fold.outcome || !fold.seed || !isEmptyLiteral(fold.seed)) refuse();
  if (isFromRight)
    for (const code of [...fold.reducer.params, fold.outcome.test ?? [], part.node].flat()) testForwards(draft, code);
  asArrayMethod(draft, fold, isFromRight === (site.before.length === 0));
}
