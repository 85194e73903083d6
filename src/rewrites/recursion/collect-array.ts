// Recursion that builds an array around its own result pushes to one array instead, or is `map` or `filter`.
import { changesNothing, isPure } from '../../flow/effects.ts';
import { mayHoldAbsent } from '../../flow/missing-values.ts';
import { declareName } from '../../moves/bindings.ts';
import { arrow, isSameCode, js, not, source, type Code } from '../../moves/code.ts';
import { refuse } from '../../moves/draft.ts';
import { checkPresent } from '../../moves/evaluate.ts';
import { growthAt, pushesOf, type Addition, type Growth } from '../../moves/jump/growth.ts';
import type { Plan } from '../../moves/jump/index.ts';
import { jumpsIn, type Exit, type Jump } from '../../moves/jump/paths.ts';
import { resultsOfPlan, valueOf, writeLoop } from '../../moves/jump/write-loop.ts';
import { declaration, statement, type Statement } from '../../moves/statement-code.ts';
import { checkPlainArray } from '../../moves/types/array-type.ts';
import { mayMisfitAsResults, needsStatedType } from '../../moves/types/expected-type.ts';
import { elementTypeOf } from '../../moves/types/result-type.ts';
import { libraryYear } from '../../project/target.ts';
import { annotationOf, bindingOf, isEmptyLiteral, methodOn, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { precedes } from '../../syntax/tree.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { extendsArray } from '../../values/evidence.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { isFirstElement, isTimeless, replaceWithResult, resultTypeOf, soleStepOf, waitingIn } from './waiting.ts';

/** The type of the array that is pushed to. */
function mutableTypeOf({ draft, fn }: Plan): Node | undefined {
  if (!draft.isTypeScript) return undefined;
  const stated = resultTypeOf(fn);
  const type = stated?.type === 'TSTypeOperator' ? stated.typeAnnotation : stated;
  const shape = shapeOfType(type);
  if (!is(shape, 'array') || shape.length > 1 || shape[0]!.readonly || shape[0]!.isGeneric)
    refuse('the type of the result is not a plain array');
  checkPlainArray(draft, type);
  return type;
}

/** `xs.map(…)` or `xs.filter(…)`, where that is all that the function does. */
function asArrayMethod(plan: Plan, growths: ReadonlyMap<Jump, Growth>): Code | undefined {
  const { iteration, substitutes } = plan;
  const go = soleStepOf(plan);
  const [growth, another] = growths.values();
  const [addition, more] = growth!.additions;
  const isEmpty = resultsOfPlan(plan).every(
    ({ value }) => typeof value === 'object' && isEmptyLiteral(value) && is(shapeOf(value), 'array'),
  );
  if (!go || !iteration || !isEmpty || another || more || !addition) return undefined;
  // `map` and `filter` would make an instance of the subclass.
  if (extendsArray(plan.draft.file)) return undefined;
  const stated = elementTypeOf(resultTypeOf(plan.fn));
  if (needsStatedType(addition.node, stated) || mayMisfitAsResults([addition.node], stated)) return undefined;
  const { element, array } = iteration;
  const item = source(addition.node, substitutes);
  const reversal = growth!.isInFront ? '' : '.reverse()';
  if (addition.kind !== 'item') {
    const isEach = go.kind === 'jump' && !reversal && isSameCode(plan.draft, item, element);
    if (
      !isEach ||
      addition.kind !== 'chunk' ||
      !is(iteration.view.shape, 'array') ||
      !is(shapeOf(addition.node), 'array')
    )
      return undefined;
    checkPartPresent(plan, addition.node);
    return libraryYear(plan.draft.file) < 2019 || !changesNothing(plan.effects)
      ? undefined
      : js`${iteration.view.array}.flat()`;
  }
  if (go.kind === 'jump' && isSameCode(plan.draft, item, element)) return js`[...${iteration.view.array}]${reversal}`;
  if (go.kind === 'jump')
    return reversal && plan.draft.isTypeScript ? undefined : js`${array}.map(${arrow([element], item)})${reversal}`;
  if (go.kind !== 'branch' || go.equals || !isSameCode(plan.draft, item, element)) return undefined;
  const sides = [go.then, go.otherwise];
  if (!sides.every(({ before, end }) => before.length === 0 && end.kind === 'jump')) return undefined;
  // A filter does not narrow as the test did.
  if (plan.draft.isTypeScript && !isSameElementType(plan)) return undefined;
  const test = source(go.test, substitutes);
  return js`${array}.filter(${arrow([element], growths.has(go.then.end as Jump) ? test : not(test))})${reversal}`;
}

function isSameElementType({ fn, iteration }: Plan): boolean {
  const [given, result] = [annotationOf(bindingOf(iteration!.view.slot.parameters[0]!)), resultTypeOf(fn)];
  const bare = (type: Node) => (type.type === 'TSTypeOperator' ? type.typeAnnotation! : type);
  return given !== undefined && result !== undefined && isSame(bare(given), bare(result));
}

function checkPartPresent(plan: Plan, part: Node): void {
  if (!isFirstElement(plan, part)) checkPresent(plan.draft, part, 'each part');
  else if (mayHoldAbsent(bindingOf(plan.views[0]!.slot.parameters[0]!))) plan.draft.provided('no element is undefined');
}

export function collectArray(plan: Plan): boolean {
  const { draft, fn, substitutes } = plan;
  const growths = new Map<Jump, Growth>();
  for (const jump of waitingIn(plan)) {
    const { code, hole } = jump.waiting;
    const growth = Array.isArray(code) ? undefined : growthAt(code, node => node === hole);
    if (!growth) return false;
    const canBeEarly = ({ kind, node }: Addition) =>
      isTimeless(plan, node) && (kind !== 'spread' || !growth.isInFront || changesNothing(plan.effects));
    if (growth.additions.some(addition => precedes(jump.call, addition.node) && !canBeEarly(addition)))
      refuse('an element is made on the way back');
    growths.set(jump, growth);
  }
  const all = [...growths.values()];
  const { isInFront, usesConcat } = all[0]!;
  const additions = all.flatMap(growth => growth.additions);
  const ends = resultsOfPlan(plan);
  const literalOf = ({ value }: Exit) =>
    typeof value === 'object' && value.type === 'ArrayExpression' ? value : undefined;
  // `concat` reads a chunk only once the rest is done, and so does `flat`.
  const isFlattened = additions.some(({ kind }) => kind === 'chunk' || (kind === 'spread' && !isInFront));
  if (all.some(growth => growth.isInFront !== isInFront) || ends.some(end => !valueOf(plan, end))) refuse();
  if ((isFlattened || !isInFront) && !ends.every(literalOf)) refuse('the end is not written out');
  if (isFlattened && !ends.every(end => isPure(literalOf(end)!))) refuse('the end may change a part');
  const type = mutableTypeOf(plan);
  const method = asArrayMethod(plan, growths);
  if (method) {
    replaceWithResult(plan, method);
    return true;
  }
  if (isFlattened && libraryYear(draft.file) < 2019) refuse('`flat` is too new');
  const name = declareName(draft, fn.body, isFlattened ? 'parts' : 'result', 'results', 'collected');
  const partOf = ({ kind, node }: Addition): Code => {
    const isArray = is(shapeOf(node), 'array');
    if (!isArray && (kind === 'spread' || (kind === 'chunk' && draft.isTypeScript)))
      draft.assumes('array', quoted(node, 'each part'));
    if (kind !== 'item' && draft.isTypeScript && shapeOf(node).some(({ readonly }) => readonly))
      draft.provided(`the array of parts is given a type that takes a read-only ${quoted(node, 'part')}`);
    if (kind === 'spread' && isInFront) refuse();
    // `flat` keeps a missing part, which could be neither spread nor the receiver of `concat`.
    if (kind === 'spread' || methodOn(node)) checkPartPresent(plan, node);
    return kind === 'item' ? js`[${source(node, substitutes)}]` : source(node, substitutes);
  };
  const ordered = <Item>(items: Item[]) => (isInFront ? items : items.toReversed());
  const finished = js`${name}${isInFront ? '' : '.reverse()'}${isFlattened ? '.flat()' : ''}`;

  function exit(end: Exit): Statement[] {
    const value = valueOf(plan, end)!;
    if (literalOf(end)?.elements.length === 0) return [statement`return ${finished}`];

    const listed = literalOf(end)?.elements.map(each => source(each ?? refuse(), substitutes));
    if (listed) return [statement`return [${ordered([[js`...${finished}`], listed]).flat()}]`];
    if (all.some(growth => growth.usesConcat !== usesConcat)) refuse();
    const joined = usesConcat ? js`${name}.concat(${value})` : js`[...${name}, ...${value}]`;
    // With nothing in front of it, the end's own array was returned.
    const isAlwaysCopied = end.handOver
      ? jumpsIn(plan.root).length === all.length
      : plan.views.some(({ uses }) => uses.some(({ kind, node }) => kind === 'whole' && node === end.value)) &&
        plan.cursors.every(({ start }) => start === 0);
    if (isAlwaysCopied) return [statement`return ${joined}`];
    const canTell =
      typeof end.value === 'object' &&
      isPath(end.value) &&
      all.every(growth => growth.additions.some(({ kind }) => kind === 'item'));
    if (!canTell) draft.differs('returns a new array even when nothing is put in front of it');
    return [canTell ? statement`return ${name}.length === 0 ? ${value} : ${joined}` : statement`return ${joined}`];
  }

  writeLoop(plan, {
    setUp: [declaration('const', name, js`[]`, type && (isFlattened ? js`${type}[]` : type))],
    wait(jump) {
      const own = ordered(growths.get(jump)!.additions);
      return isFlattened ? [statement`${name}.push(${own.map(partOf)})`] : pushesOf(plan, name, own);
    },
    exit,
  });
  return true;
}
