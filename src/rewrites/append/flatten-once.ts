// A loop that joins parts with `concat` collects them instead, and flattens them once.
import { hasOneWayOut, returnAfter, statementOf } from '../../flow/boundaries.ts';
import { effectsOf } from '../../flow/effects.ts';
import { changesNothing } from '../../flow/effects/record.ts';
import { isFresh } from '../../flow/freshness.ts';
import { historyOf } from '../../flow/history.ts';
import { mayBeSpreadable } from '../../flow/parts.ts';
import { isVariable } from '../../flow/place.ts';
import { isDiscarded } from '../../flow/repetition.ts';
import { statedTypesOf } from '../../flow/stated-types.ts';
import { addAfter } from '../../moves/add-statement.ts';
import { declareName } from '../../moves/bindings.ts';
import { js } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { claimOwnership } from '../../moves/in-place/claim.ts';
import { replace, replaceStatement } from '../../moves/replace.ts';
import { declaration } from '../../moves/statement-code.ts';
import type { CopySite } from '../../patterns/append/quadratic-append.ts';
import { isEmptyLiteral, methodCall, unwrap, type Node, type Of } from '../../syntax/ast.ts';
import { camelCase } from '../../syntax/names.ts';
import { declaratorOf, readsOf, reassignmentsOf, variableOf } from '../../syntax/scope.ts';
import { siblingsOf } from '../../syntax/tree.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { checkedShapeOf } from '../../values/checker.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { mayBe } from '../../values/shape.ts';
import { elementTypeOf } from './array-method.ts';

/** The `let list = []` whose variable nothing but the sites has touched by the end of the loop. */
function untouchedDeclaration(sites: readonly CopySite[], loop: Node): Of<'VariableDeclarator'> {
  const { place, region } = sites[0]!;
  const declarator = isVariable(place.root) && place.path.length === 0 ? declaratorOf(place.root) : undefined;
  if (!declarator?.init || !isEmptyLiteral(declarator.init) || unwrap(declarator.init).type !== 'ArrayExpression')
    refuse();
  const { sightings, sources } = historyOf(place);
  const isByEnd = (node: Node) => node.range[0] < region.range[1];
  const isUntouched =
    declarator.parent.declarations.length === 1 &&
    siblingsOf(declarator.parent) === siblingsOf(loop) &&
    sightings.filter(({ read, isDeferred }) => isDeferred || isByEnd(read)).length === sites.length &&
    sources.filter(({ at }) => isByEnd(at)).length === sites.length + 1;
  return isUntouched && hasOneWayOut(place, region) ? declarator : refuse('the loop uses the list');
}

export function flattenOnce(draft: Draft, sites: readonly CopySite[]): void {
  const { place, region, base } = sites[0]!;
  const loop = statementOf(region) ?? refuse();
  const declarator = untouchedDeclaration(sites, loop);
  const variable = variableOf(declarator.id)!;
  claimOwnership(
    draft,
    base,
    region,
    sites.map(({ node }) => node),
  );
  const parts = declareName(draft, loop, 'parts', camelCase(variable.name, 'parts'));
  for (const { node, after, destination, holder } of sites) {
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
  if (!sites.some(({ after }) => after.some(({ kind }) => kind === 'either')))
    refuse('a loop over each part is plainer');
  const [stated] = statedTypesOf(place);
  const element = draft.isTypeScript ? (elementTypeOf(stated) ?? refuse('the parts would have no type')) : undefined;
  const elements = element && (checkedShapeOf(element) ?? shapeOfType(element));
  if (elements && (mayBe(elements, 'array') || elements.some(({ isGeneric }) => isGeneric)))
    refuse('`flat` would give another type');
  const isReadonly = sites.some(({ after }) =>
    after.some(({ node }) => shapeOf(node).some(({ kind, readonly }) => readonly || kind === 'unknown')),
  );
  const partType = element && js`Array<${element} | ${isReadonly ? 'Readonly' : ''}Array<${element}>>`;
  const isSimple = element && /Keyword$|Reference$/.test(element.type) && stated!.type === 'TSArrayType';
  replaceStatement(draft, declarator.parent, [
    declaration(
      'const',
      parts,
      js`[]`,
      isSimple ? js`(${element} | ${isReadonly ? 'readonly ' : ''}${stated!})[]` : partType,
    ),
  ]);
  draft.needlessCasts.add(declarator.init!);
  draft.action = 'Collect the parts and flatten them once';
  const last = returnAfter(loop, place);
  if (last && readsOf(variable).length === sites.length + 1) replace(draft, last, js`${parts}.flat()`);
  else
    addAfter(draft, loop, [
      declaration(
        reassignmentsOf(variable).length > sites.length ? 'let' : 'const',
        declarator.id,
        js`${parts}.flat()`,
      ),
    ]);
}
