// A loop that joins parts with `concat` collects them instead, and flattens them once.
import { hasOneWayOut, returnAfter, statementOf } from '../../flow/boundaries.ts';
import { effectsOf } from '../../flow/effects.ts';
import { changesNothing } from '../../flow/effects/record.ts';
import { isFresh } from '../../flow/freshness.ts';
import { historyOf, sightingsIn, sourcesIn } from '../../flow/history.ts';
import { mayBeSpreadable } from '../../flow/parts.ts';
import { isVariable } from '../../flow/place.ts';
import { isDiscarded, repetitionsAround } from '../../flow/repetition.ts';
import { statedTypesOf } from '../../flow/stated-types.ts';
import { addAfter, addBefore } from '../../moves/add-statement.ts';
import { declareName } from '../../moves/bindings.ts';
import { js, type Piece } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { checkIsPlain, claimOwnership } from '../../moves/in-place/claim.ts';
import { typeOfParts } from '../../moves/in-place/flat.ts';
import { replace, replaceStatement } from '../../moves/replace.ts';
import { declaration, statement } from '../../moves/statement-code.ts';
import type { CopySite } from '../../patterns/append/quadratic-append.ts';
import { isEmptyLiteral, methodCall, unwrap, type Node, type Of } from '../../syntax/ast.ts';
import { camelCase } from '../../syntax/names.ts';
import { declaratorOf, readsOf, reassignmentsOf, type Variable } from '../../syntax/scope.ts';
import { siblingsOf } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';

/** The `let list = []` that nothing but the sites has touched by the end of the loop. */
function untouchedDeclaration(sites: readonly CopySite[], loop: Node): Of<'VariableDeclarator'> | undefined {
  const { place, region } = sites[0]!;
  const declarator = declaratorOf(place.root as Variable);
  if (!declarator?.init || !isEmptyLiteral(declarator.init) || unwrap(declarator.init).type !== 'ArrayExpression')
    return undefined;
  const { sightings, sources } = historyOf(place);
  const isByEnd = (node: Node) => node.range[0] < region.range[1];
  const isUntouched =
    declarator.parent.declarations.length === 1 &&
    siblingsOf(declarator.parent) === siblingsOf(loop) &&
    sightings.filter(({ read }) => isByEnd(read)).length === sites.length &&
    sources.filter(({ at }) => isByEnd(at)).length === sites.length + 1;
  return isUntouched ? declarator : undefined;
}

/** Replaces the join by a push of its operands to `parts`. */
function pushParts(draft: Draft, { node, after, destination, holder, region }: CopySite, parts: Piece): void {
  const isPlain =
    methodCall(node)?.receiver.type === 'Identifier' &&
    destination.value === node &&
    !holder &&
    isDiscarded(destination.store);
  const operands = isPlain && after.every(({ kind }) => kind !== 'other') ? methodCall(node)!.args : refuse();
  if (operands.some(mayBeSpreadable)) refuse();
  // The parts are now read at the end, and not as each is added.
  const isSteady = (part: Node) => isFresh(part) || changesNothing({ ...effectsOf(region), variables: new Set() });
  if (!operands.every(isSteady)) draft.provided('no part is changed after it has been added');
  replace(draft, destination.store, js`${parts}.push(${operands})`);
}

export function flattenOnce(draft: Draft, sites: readonly CopySite[]): void {
  const { place, region, base } = sites[0]!;
  const loop = statementOf(region) ?? refuse();
  const variable = isVariable(place.root) && place.path.length === 0 ? place.root : refuse();
  const isOnlyJoined = [sightingsIn(place, region), sourcesIn(place, region)].every(
    ({ length }) => length === sites.length,
  );
  if (!isOnlyJoined || !hasOneWayOut(place, region)) refuse('the loop uses the list');
  if (!sites.some(({ after }) => after.some(({ kind }) => kind === 'either')))
    refuse('a loop over each part is plainer');
  claimOwnership(
    draft,
    base,
    region,
    sites.map(({ node }) => node),
  );
  const parts = declareName(draft, loop, 'parts', camelCase(variable.name, 'parts'));
  for (const site of sites) pushParts(draft, site, parts);
  const operands = sites.flatMap(({ after }) => after.map(({ node }) => node));
  const type = draft.isTypeScript ? typeOfParts(statedTypesOf(place)[0], operands) : undefined;
  const collector = declaration('const', parts, js`[]`, type);
  draft.action = 'Collect the parts and flatten them once';
  const [declarator, last] = [untouchedDeclaration(sites, loop), returnAfter(loop, place)];
  if (!declarator) {
    checkIsPlain(draft, sites[0]!, variable.name);
    if (!is(shapeOf(base), 'array') || historyOf(place).mayBeAbsent || repetitionsAround(loop).length > 0)
      refuse('the list cannot be joined once');
    const joined = js`${variable}.concat(${parts}.flat())`;
    addBefore(draft, loop, [collector]);
    if (last) replace(draft, last, joined);
    else addAfter(draft, loop, [statement`${variable} = ${joined}`]);
    return;
  }
  replaceStatement(draft, declarator.parent, [collector]);
  draft.needlessCasts.add(declarator.init!);
  const kind = reassignmentsOf(variable).length > sites.length ? 'let' : 'const';
  if (last && readsOf(variable).length === sites.length + 1) replace(draft, last, js`${parts}.flat()`);
  else addAfter(draft, loop, [declaration(kind, declarator.id, js`${parts}.flat()`)]);
}
