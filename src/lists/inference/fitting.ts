// Finds the layout that a list's walkers really follow, by trying them on each one that their code suggests.
import { isClass, isNullish, ownerOf, type FunctionNode, type Node } from '../../syntax/ast.ts';
import { fileOf, isTypeScript, type File } from '../../syntax/file.ts';
import { groupBy } from '../../syntax/groups.ts';
import { isSame } from '../../syntax/same.ts';
import { variableOf } from '../../syntax/scope.ts';
import { contains, functionAround } from '../../syntax/tree.ts';
import { instanceOf } from '../../values/instances.ts';
import type { Maker } from '../../values/makers.ts';
import { memberOf } from '../../values/shape.ts';
import { BACK_LINK, type LinkRead } from '../links.ts';
import { runTrial } from '../model/trial.ts';
import { requiredCount, subjectsOf, usualCount, type Candidate } from './candidates.ts';
import { holdersAt, isFirm, valuesAlong } from './holder.ts';
import { formsAt, hasSentinel, isForm, nullishIn, type End, type Layout } from './layout.ts';
import { definitionsNamed, isStandIn, methodsIn, storedName } from './methods.ts';
import { factsOf, fits } from './roles.ts';
import { startsOfWalks, type Start } from './starts.ts';
import { forwardWalk, nodesIn, reachOf, walksOf } from './walks.ts';

const MOST_TRIED = 4;

function trialsOf(layout: Layout, walkers: readonly Candidate[]) {
  const isClosure = layout.holder?.variable !== undefined;
  return walkers
    .flatMap(walker => subjectsOf(walker, usualCount(walker, isClosure), isClosure))
    .filter(({ arity }) => arity < 2)
    .slice(0, MOST_TRIED);
}

/** Whether a walk also stops at a cell that it knows, as one does that allows for a ring. */
function comparesCells(fn: FunctionNode): boolean {
  const isCursor = (side: Node) =>
    walksOf(fn).some(({ from, link }) => isSame(from, (link && ownerOf(side, link)) || side));
  const isCell = (side: Node) => {
    const binding = variableOf(side)?.identifiers[0];
    return binding ? contains(functionAround(side)!, binding) : !isNullish(side) && side.type !== 'Literal';
  };
  const isComparison = (node: Node) =>
    node.type === 'BinaryExpression' &&
    /^[=!]=/.test(node.operator) &&
    [node.left, node.right].some(isCursor) &&
    [node.left, node.right].every(isCell);
  return reachOf(fn).flatMap(nodesIn).some(isComparison);
}

/** The layout, with those of its ends that the walkers can cope with. */
function fitted(layout: Layout, walkers: readonly Candidate[]): Layout | undefined {
  const trials = trialsOf(layout, walkers);
  const suits = (end: End) => trials.some(({ subject, arity }) => fits(layout, subject, arity, end));
  // Beside a constant that ends the list, null may still stand for an empty one.
  const isEmpty = (end: End) =>
    layout.ends.some(each => isForm(each) && each.constant) &&
    trials.some(({ subject, arity }) => arity === 0 && runTrial(layout, subject, 0, end, []).ending === 'returned');
  const suited = layout.ends.filter(suits);
  const ends = suited.length > 0 ? layout.ends.filter(end => suited.includes(end) || isEmpty(end)) : [];
  if (ends.length === 0) return suits('ring') ? { ...layout, ends: ['ring'] } : undefined;
  const mayBeRing =
    !ends.some(isForm) &&
    walkers.some(({ fn, key }) => requiredCount(fn) <= (typeof key === 'string' ? 0 : 1) && comparesCells(fn));
  return {
    ...layout,
    // Every form that the type allows stays, so that an operation which misses one is not taken for exact.
    ends: layout.ends.filter(end => ends.includes(end) || isForm(end)),
    isDoubtful: layout.isDoubtful === true || mayBeRing,
  };
}

/** Whether a getter computes the link, as that of a lazy list does. */
function computesLink({ cell: { maker }, link }: Layout, files: readonly File[]): boolean {
  const getters = files.flatMap(file => definitionsNamed(file, link)).filter(({ isGetter }) => isGetter);
  return [maker, ...getters.map(getter => getter.maker)].some(
    each => each !== undefined && methodsIn(each).has(link) && storedName(each, link) === link,
  );
}

function layoutsFrom(start: Start, read: LinkRead, walker: FunctionNode, from: File, maker?: Maker): Layout[] {
  const [link, home] = [read.name, fileOf(walker)];
  const isThis = start.position === undefined && !start.variable;
  if (maker ? start.position !== undefined : isThis) return [];
  const isOwnCell = start.path.length === 0 && (isThis || start.position !== undefined);
  const bare = isOwnCell ? [{ link, ...formsAt(read, { walker, from, cell: maker }) }] : [];
  const held = holdersAt(start, link, maker).flatMap((holder): Layout[] => {
    const isDoubtful = !isFirm(holder, home);
    if (holder.path.at(-1) === link && (hasSentinel({ holder, link }) ? isDoubtful : !maker)) return [];
    const firsts = valuesAlong(holder, home).at(-1);
    const { cell, ends } = formsAt(read, { walker, from, holder: maker ?? walker, firsts });
    const declared = isClass(maker) && isTypeScript(home) ? holder.path.reduce(memberOf, instanceOf(maker)) : [];
    return [{ link, cell, ends: [...new Set([...ends, ...nullishIn(declared)])], holder, isDoubtful }];
  });
  return [...bare, ...held];
}

/** `maker` is what makes the list, where the walkers are its methods. */
export function layoutOf(walkers: readonly Candidate[], from: File, maker?: Maker): Layout | undefined {
  const walks = walkers.flatMap(({ fn }) => walksOf(fn));
  const { read, link } = forwardWalk(walks) ?? {};
  const forward = walkers.filter(({ fn }) => forwardWalk(walksOf(fn))?.link === link);
  if (!read || !forward[0]) return undefined;
  const backLink = walks.find(walk => walk.link !== link && BACK_LINK.test(walk.link ?? ''))?.link;
  const isAtEnd = ({ path }: Start) => Number(/tail|last|end/i.test(path.join()));
  const starts = groupBy(
    forward.flatMap(({ fn }) => startsOfWalks(fn)),
    ({ variable, path }) => [variable?.name, ...path].join(),
  )
    .map(([start]) => start!)
    .sort((a, b) => isAtEnd(a) - isAtEnd(b));
  const layouts = starts
    .slice(0, MOST_TRIED)
    .flatMap(start => layoutsFrom(start, read, forward[0]!.fn, from, maker))
    .flatMap(
      layout =>
        fitted(
          {
            ...layout,
            backLink,
            isDoubtful:
              layout.isDoubtful === true || isStandIn(maker) || computesLink(layout, [from, fileOf(read.object)]),
          },
          forward,
        ) ?? [],
    );
  // With and without a dummy cell the same walk fits, but counts right on only one of them.
  const isRight = (layout: Layout) =>
    trialsOf(layout, forward).some(({ subject, arity }) => factsOf(layout, subject, arity)?.isExact);
  return (layouts.length > 1 ? layouts.find(isRight) : undefined) ?? layouts[0];
}
