// A fold from the end of an array needs no saved values: the array itself is read backwards.
import { arrow, increment, js, not, type Code, type Piece } from '../../moves/code.ts';
import { refuse } from '../../moves/draft.ts';
import { endTestOf, type Plan } from '../../moves/jump/index.ts';
import type { Exit, Path } from '../../moves/jump/paths.ts';
import { readsAny } from '../../moves/jump/slots.ts';
import { elementFor, requireArray, withoutNot } from '../../moves/jump/views.ts';
import { replaceStatement } from '../../moves/replace.ts';
import { branch, compound, declaration, statement, type Statement } from '../../moves/statement-code.ts';
import { annotationOf, bindingOf, type Node } from '../../syntax/ast.ts';
import { isSame } from '../../syntax/same.ts';
import { readsOf, variableOf } from '../../syntax/scope.ts';
import {
  isFirstElement,
  replaceWithResult,
  resultNameFor,
  resultTypeOf,
  typeArgumentFor,
  type Waiting,
} from './waiting.ts';

/** The waiting work, given code for the result so far. */
export type Work = (result: Code) => { body: Piece; statements: Statement[] };

type EndTest = NonNullable<ReturnType<typeof endTestOf>>;

/** The end test of a path, if it holds for an array of `length` elements and for no longer one. */
function stopAt({ views, replaced }: Plan, path: Path, length: number): EndTest | undefined {
  const found = endTestOf(path, new Set(replaced.keys()));
  const use = found && views[0]?.uses.find(({ node }) => node === withoutNot(found.branch.test));
  if (!found || found.stop.before.length > 0 || (use?.kind !== 'fewer' && use?.kind !== 'exactly')) return undefined;
  const holds = (use.node === found.branch.test) === use.isPositive;
  const longest = use.offset + use.count - (use.kind === 'fewer' ? 1 : 0);
  return longest === length && holds === (found.stop === found.branch.then) ? found : undefined;
}

/** The tests for an empty array and for a last element, where the function does nothing else but recurse. */
export function endsOfArray(plan: Plan): { empty?: EndTest; last?: EndTest } | undefined {
  const { root, views, cursors, replaced, iteration } = plan;
  const empty = stopAt(plan, root, 0);
  const last = stopAt(plan, empty?.go ?? root, 1);
  const { go } = last ?? empty ?? {};
  const isByOne = views[0]?.uses.every(use => use.kind !== 'passed' || (use.offset === 1 && !use.size));
  const isAlone = views.length === 1 && cursors.length === (iteration ? 0 : 1);
  const isBare = go?.end.kind === 'jump' && go.before.every(each => replaced.has(each));
  return isByOne && isAlone && isBare ? { empty, last } : undefined;
}

function reducerFor(plan: Plan, jump: Waiting, work: Work): Code {
  const element = plan.iteration?.element ?? elementFor(plan, plan.views[0]!);
  const result = resultNameFor(plan, jump);
  return arrow([result, element], work(result).body);
}

const valueIn = ({ end }: Path) => (end.kind === 'exit' && typeof end.value === 'object' ? end.value : undefined);

/** Recursion that ends with the last element, as a maximum does, is `reduceRight` without a seed. */
function foldWithoutSeed(plan: Plan, jump: Waiting, work: Work, last: EndTest, empty: EndTest | undefined): void {
  const { draft, fn } = plan;
  const { array, slot } = plan.views[0]!;
  const [type, result] = [annotationOf(bindingOf(slot.parameters[0]!)), resultTypeOf(fn)];
  const listed = type?.type === 'TSTypeOperator' ? type.typeAnnotation : type;
  if (!isFirstElement(plan, valueIn(last.stop) ?? refuse())) refuse('the last element is not the result');
  if (plan.views[0]!.uses.some(({ kind }) => kind === 'character')) refuse('a string has no `reduceRight`');
  requireArray(plan, plan.views[0]!);
  if (draft.isTypeScript && !(listed?.type === 'TSArrayType' && result && isSame(listed.elementType, result)))
    draft.provided('the elements have the type of the result');
  const fold = js`${array}.reduceRight(${reducerFor(plan, jump, work)})`;
  if (!empty) {
    draft.provided('the list is never empty');
    replaceWithResult(plan, fold);
    return;
  }
  const {
    stop,
    branch: { test, then },
  } = empty;
  const leave = (stop.end as Exit).thrown ?? statement`return ${valueIn(stop) ?? refuse()}`;
  replaceStatement(draft, fn.body, [branch(stop === then ? test : not(test), [leave]), statement`return ${fold}`]);
}

/** What is not known to be an array may be a string, which only has an index. */
function foldByIndex(plan: Plan, jump: Waiting, work: Work, seed: Node): void {
  const { draft, fn, views, cursors } = plan;
  const [{ array }, { name: index }] = [views[0]!, cursors[0]!];
  const result = resultNameFor(plan, jump, false);
  const element = js`${array}[${index}]`;
  for (const { kind, node } of views[0]!.uses)
    if (kind === 'binding') for (const read of readsOf(variableOf(node)!)) plan.substitutes.set(read, element);
  const { body, statements } = work(result);
  if (statements.length > 0) refuse('the waiting work is no expression');
  if (draft.isTypeScript && !resultTypeOf(fn)) draft.provided('the type of the result can be inferred');
  const head = js`for (let ${index} = ${array}.length - 1; ${index} >= 0; ${increment(index, -1)})`;
  replaceStatement(draft, fn.body, [
    declaration('let', result, seed, resultTypeOf(fn)),
    compound(head, [statement`${result} = ${body}`]),
    statement`return ${result}`,
  ]);
}

export function foldArray(plan: Plan, jump: Waiting, work: Work, element: Node): void {
  const { draft, fn, iteration, varying } = plan;
  const { empty, last } = endsOfArray(plan)!;
  if (last) {
    foldWithoutSeed(plan, jump, work, last, empty);
    return;
  }
  const { stop } = empty!;
  if (jump.isDropped) {
    if (!iteration || (stop.end as Exit).thrown) refuse();
    const head = js`for (const ${iteration.element} of [...${iteration.view.array}].reverse())`;
    replaceStatement(draft, fn.body, [compound(head, work(js`undefined`).statements)]);
    return;
  }
  const seed = valueIn(stop) ?? refuse('the fold has no seed');
  if (readsAny(seed, varying)) refuse('the seed needs the slice');
  if (!iteration) foldByIndex(plan, jump, work, seed);
  else
    replaceWithResult(
      plan,
      js`${iteration.array}.reduceRight${typeArgumentFor(plan, element)}(${reducerFor(plan, jump, work)}, ${seed})`,
    );
}
