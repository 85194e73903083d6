// The rewrites of a count that is not needed in full, best first.
import { js, source, withMethod, type Code } from '../../moves/code.ts';
import { Draft, refuse, rewriteWith, type Rewrite } from '../../moves/draft.ts';
import { callLess, checkArray } from '../../moves/evaluate.ts';
import { replace } from '../../moves/replace.ts';
import { checkStoredCount } from '../../moves/types/new-narrowing.ts';
import type { EmptinessCount, FilterCount, WastedCount } from '../../patterns/counts/emptiness.ts';
import { isOptional, unwrap, type Member, type Node, type Of } from '../../syntax/ast.ts';
import { builtInCalled } from '../../syntax/scope.ts';
import { mayNarrow } from '../append/fold-callbacks.ts';
import { answer, askDirectly, holdAnswer } from './answer.ts';
import { testEmptiness, testFirstCells } from './list-test.ts';

/** The `!fits(x)` that is a callback's whole body. In `every`, TypeScript may take `fits(x)` for a guard of the array. */
function negatedCallIn(draft: Draft, callback: Node): Of<'UnaryExpression'> | undefined {
  const body =
    callback.type === 'ArrowFunctionExpression' && !callback.returnType && !callback.async ? callback.body : undefined;
  if (body?.type !== 'UnaryExpression' || body.operator !== '!' || body.argument.type !== 'CallExpression')
    return undefined;
  return draft.isTypeScript && mayNarrow(body.argument) ? undefined : body;
}

function useSome(draft: Draft, { filter: { call, args }, list, question, count }: FilterCount): void {
  const { property, computed } = unwrap(call.callee) as Member;
  if (computed) refuse();
  const negated =
    question.ifEmpty && !isOptional(count) && !call.typeArguments ? negatedCallIn(draft, args[0]!) : undefined;
  const method = negated ? 'every' : 'some';
  draft.action = `Use \`${method}\``;
  checkArray(draft, list, 'the filtered value');
  callLess(draft, args[0]!);
  const changes = new Map<Node, Code>([[property, js`${method}`]]);
  if (negated) changes.set(negated, source(negated.argument));
  const test = call.typeArguments ? withMethod(call, js`some(${args})`) : source(call, changes);
  answer(draft, question, count, test, negated !== undefined);
}

function useSize(draft: Draft, { count, list }: WastedCount): void {
  checkStoredCount(draft, count, list);
  replace(draft, count, js`${list}.size`);
}

function ask(draft: Draft, found: EmptinessCount | FilterCount): void {
  const questions = [found.question, ...(found.held?.questions ?? [])];
  if (
    questions.some(
      ({ node }) => node.type === 'CallExpression' && node.arguments.length > 1 && builtInCalled(node) === 'Boolean',
    )
  )
    refuse();
  if (found.kind === 'filter') useSome(draft, found);
  else testEmptiness(draft, found);
}

export function rewritesOfCount(found: WastedCount): Rewrite[] {
  if (found.kind === 'copy') return [rewriteWith(useSize, found)];
  if (found.kind === 'bounded') return [rewriteWith(testFirstCells, found)];
  const { held } = found;
  if (!held) return [rewriteWith(ask, found)];
  return [
    draft => {
      ask(draft, { ...found, question: askDirectly(draft, held) });
    },
    draft => {
      ask(draft, { ...found, question: holdAnswer(draft, held, found.question) });
    },
  ];
}
