// Collects keys in an object without a prototype, where assigning `__proto__` makes a plain key, and spreads it once.
import { historyOf, sightingsIn, sourcesIn } from '../../flow/history.ts';
import { isVariable } from '../../flow/place.ts';
import { earlyReturns, foldsFor, hasOneWayOut, returnAfter, startsOf, statementOf } from '../../flow/boundaries.ts';
import { Edit } from '../../legacy/edit.ts';
import type { CopySite } from '../../patterns/append/quadratic-append.ts';
import { syntaxYear } from '../../project/target.ts';
import {
  alternativesOf,
  annotationOf,
  castOf,
  isEmptyLiteral,
  isFunction,
  isOptional,
  unwrap,
  type Node,
} from '../../syntax/ast.ts';
import { declaratorOf, homeOf, lookUp, resolved } from '../../syntax/scope.ts';
import { contains, siblingsOf, statementAround } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';

function bareSeed(edit: Edit, seed: Node, isTyped: boolean, type: string): void {
  const literal = unwrap(seed);
  const isCast = edit.isTypeScript && (!isEmptyLiteral(literal) || (!isTyped && !castOf(seed)));
  const bare = `Object.create(null)${isCast ? ` as ${type}` : ''}`;
  if (isEmptyLiteral(literal)) edit.replace(literal, bare);
  else edit.wrap(literal, `Object.assign(${bare}, `, ')');
}

/** Makes the edits at both ends and says so, if nothing in between could notice the missing prototype. */
export function withoutPrototype(edit: Edit, sites: readonly CopySite[]): boolean {
  const { place, region } = sites[0]!;
  const [starts, returns] = [startsOf(place, region), earlyReturns(place, region)];
  const isUnnoticed = sightingsIn(place, region).every(
    ({ read, uses }) =>
      returns.includes(read) ||
      uses.every(use => use.kind === 'carry' || (use.kind === 'read' && use.sees === 'contents')),
  );
  const isKeptThroughout = sourcesIn(place, region).every(({ value }) => value && onlyCarries(value, sites));
  const isPossible =
    place.path.length === 0 &&
    syntaxYear(edit.file) >= 2018 &&
    !lookUp('Object', region) &&
    hasOneWayOut(place, region) &&
    isUnnoticed &&
    isKeptThroughout &&
    sites.every(({ assigns, holder }) => !assigns && !holder) &&
    starts.every(start => start && resolved(start).type === 'ObjectExpression') &&
    !sites.some(({ base }) => shapeOf(base).some(({ kind }) => kind === 'nullish'));
  if (!isPossible) return false;
  const { root } = place;
  if (!isVariable(root)) {
    const folds = foldsFor(place);
    if (folds.some(({ call, isBuiltIn }) => isOptional(call) || !isBuiltIn)) return false;
    for (const { call, seed } of folds) {
      bareSeed(edit, seed!, Boolean(call.typeArguments), 'object');
      const [open, close] = edit.inPlaceOf(call, '{ ...\0 }').split('\0');
      edit.wrap(call, open!, close!);
    }
    return true;
  }
  // The spread must come before every other read, so the loop has to follow its declaration unconditionally.
  const declarator = declaratorOf(root);
  const statement = statementOf(region)!;
  const home = homeOf(root);
  const isParameter = root.defs[0]?.type === 'Parameter' && isFunction(home) && statement.parent === home.body;
  const isReadBefore = historyOf(place).sightings.some(({ read }) => read.range[0] < region.range[0]);
  if (isReadBefore) return false;
  if (isParameter)
    edit.surround(statement, [edit.statement(`${root.name} = Object.assign(Object.create(null), ${root.name})`)]);
  else if (declarator?.init && starts.length === 1 && siblingsOf(statement) === siblingsOf(statementAround(declarator)))
    bareSeed(edit, declarator.init, annotationOf(declarator.id) !== undefined, '{}');
  else return false;
  const last = returnAfter(statement, place);
  for (const read of last ? [...returns, last] : returns) edit.replace(read, `{ ...${root.name} }`);
  if (!last) edit.surround(statement, [], [edit.statement(`${root.name} = { ...${root.name} }`)]);
  return true;
}

/** Whether a stored value is always the accumulator or one of the copies of it. */
function onlyCarries(value: Node, sites: readonly CopySite[]): boolean {
  return alternativesOf(value).every(node =>
    node.type === 'Identifier'
      ? sightingsIn(sites[0]!.place, node).some(({ read }) => contains(node, read))
      : sites.some(site => site.node === node),
  );
}
