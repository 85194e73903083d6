// A fold that only collects entries becomes `Object.fromEntries`, which defines keys just as spreading does.
import { changesNothing, effectsOf } from '../../flow/effects.ts';
import { isFresh } from '../../flow/freshness.ts';
import { operandsOf, partsOfObject } from '../../flow/parts.ts';
import { js, stringLiteral, type Code, type Piece } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { checkKeepsLength } from '../../moves/evaluate.ts';
import { isObjectKey, isPlain, PLAIN_KEYS, takesKeyAsName } from '../../moves/in-place/keys.ts';
import { elementList, objectOf, soleArgument } from '../../moves/layout.ts';
import { projectOf } from '../../project/project.ts';
import { isEmptyLiteral, isNullish, isOptional, keyName, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { isSame } from '../../syntax/same.ts';
import { isReassigned, variableOf } from '../../syntax/scope.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { elementOf, is } from '../../values/shape.ts';
import { calling, changesSource, checkSource, replaceFold, type Collecting } from './collecting-fold.ts';
import { isMapping, pairTypeOf, typedCall, type Entry } from './entry-types.ts';
import { callbackFor, canFilterFirst, filterOf, mapperFor, mayNarrow } from './fold-callbacks.ts';

/** A fold that always spreads `test && { [key]: value }`, or the same with `?:`, as one that adds the entry under the test. */
function withGuardAsTest(fold: Collecting): Collecting {
  const site = fold.sites[0]!;
  const [part, another] = site.after;
  if (!fold.outcome || fold.outcome.test || another || part!.kind !== 'items') return fold;
  const { node } = part!;
  const [test, ...branches] =
    node.type === 'ConditionalExpression'
      ? [node.test, node.consequent, node.alternate]
      : node.type === 'LogicalExpression' && node.operator === '&&'
        ? [node.left, node.right]
        : [];
  const [filled, other] = branches.filter(branch => !isEmptyLiteral(branch) && !isNullish(branch));
  const [entry, second] = filled?.type === 'ObjectExpression' && !other ? partsOfObject(filled) : [];
  if (entry?.kind !== 'entry' || second) return fold;
  const after: Entry[] = [{ ...entry, isGuarded: true }];
  return { ...fold, sites: [{ ...site, after }], outcome: { test, isKept: filled === branches[0] } };
}

function pairOf({ node, key, value }: Entry): Code {
  return js`[${elementList([node.type === 'Property' && !node.computed ? stringLiteral(keyName(node)!) : key, value])}]`;
}

/** Whether the reducer takes a pair apart only to put it together again. */
function isOwnPair(draft: Draft, { reducer, source, outcome }: Collecting, { node, key, value }: Entry): boolean {
  const pattern = reducer.params[1];
  const names = pattern?.type === 'ArrayPattern' && pattern.elements.length === 2 ? pattern.elements : [];
  const isNamedBy = (name: Node | null | undefined, use: Node) =>
    name?.type === 'Identifier' && use.type === 'Identifier' && isSame(name, use) && !isReassigned(variableOf(name)!);
  if (
    !outcome ||
    (node.type === 'Property' && !node.computed) ||
    !isNamedBy(names[0], key) ||
    !isNamedBy(names[1], value)
  )
    return false;
  if (draft.isTypeScript && outcome.test && mayNarrow(outcome.test, node)) return false;
  if (!is(elementOf(shapeOf(source)), 'array') && !projectOf(source).settings.assumeArrays)
    draft.provided('each pair is an array');
  return true;
}

function entriesOf(draft: Draft, fold: Collecting, entries: readonly Entry[]): Piece {
  const { sites, skips, outcome } = fold;
  const isOneEach = entries.length === sites.length && !changesSource(fold);
  const entry = entries[0]!;
  if (isOneEach && isOwnPair(draft, fold, entry)) return outcome!.test ? calling(fold, filterOf(fold)) : fold.source;
  const operands = operandsOf(entry);
  if (isOneEach && canFilterFirst(draft, fold, operands))
    return calling(fold, filterOf(fold), js`map(${callbackFor(fold, pairOf(entry), operands)})`);
  const isMap = isMapping(fold, entries);
  if (isMap) checkKeepsLength(draft, fold.source, fold.reducer);
  else if (entries.some(({ value }) => value.loc.start.line < value.loc.end.line))
    refuse('a long pair in a list of its own is hard to read');
  const results = new Map<Node, Code>(skips.map(skip => [skip, js`[]`]));
  for (const { node, after } of sites) {
    const pairs = (after as Entry[]).map(pairOf);
    const [kept, dropped] = outcome?.isKept ? [js`[${pairs}]`, js`[]`] : [js`[]`, js`[${pairs}]`];
    if (entry.isGuarded) results.set(node, js`${outcome!.test!} ? ${kept} : ${dropped}`);
    else results.set(node, isMap ? pairs[0]! : js`[${pairs}]`);
  }
  const mapper = mapperFor(fold, results);
  return calling(fold, isMap ? js`map(${mapper})` : js`flatMap${pairTypeOf(draft, fold, entries)}(${mapper})`);
}

export function asEntries(draft: Draft, found: Collecting): void {
  const fold = withGuardAsTest(found);
  const { sites, seed, call } = fold;
  const entries = sites.flatMap(({ after }) =>
    after.map(part => (part.kind === 'entry' ? part : refuse('a whole object is merged'))),
  );
  if (!seed || isOptional(call)) refuse('the fold may give no object');
  checkSource(draft, fold);
  draft.action = 'Use `Object.fromEntries`';
  if (sites.some(({ assigns }) => assigns) && !entries.every(isPlain)) draft.provided(PLAIN_KEYS);
  if (entries.some(({ value }) => takesKeyAsName(value))) refuse('a function would lose its name');
  // `Object.fromEntries` turns the keys into strings last of all.
  if (entries.some(({ key }) => isObjectKey(key)) && !changesNothing(effectsOf(fold.reducer.body)))
    refuse('a key may change meanwhile');
  const list = entriesOf(draft, fold, entries);
  const isJoined = !isEmptyLiteral(seed);
  if (isJoined && draft.isTypeScript) refuse('the spread would have another type');
  replaceFold(draft, fold, typedCall(draft, fold, entries, list), start => {
    if (!isFresh(start)) draft.provided(`${quoted(start, 'the seed')} is a plain object`);
    if (start.type !== 'ObjectExpression' && sites.some(({ assigns }) => assigns)) refuse();
    const members = start.type === 'ObjectExpression' ? start.properties : [js`...${start}`];
    if (start.type === 'ObjectExpression' && !isFresh(start)) refuse('a copy would read its accessors');
    return objectOf([...members, js`...Object.fromEntries(${soleArgument(list)})`]);
  });
}
