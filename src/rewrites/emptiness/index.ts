// The rewrites of a count that is not needed in full, best first.
import { js, source, withMethod } from '../../moves/code.ts';
import { Draft, refuse, rewriteWith, type Rewrite } from '../../moves/draft.ts';
import { callLess } from '../../moves/evaluate.ts';
import { replace } from '../../moves/replace.ts';
import type { EmptinessCount, FilterCount, WastedCount } from '../../patterns/counts/emptiness.ts';
import { unwrap, type Member } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, present } from '../../values/shape.ts';
import { answer, askDirectly, holdAnswer } from './answer.ts';
import { testEmptiness, testFirstCells } from './list-test.ts';

function useSome(draft: Draft, { filter: { call, args }, list, question, count }: FilterCount): void {
  const { property, computed } = unwrap(call.callee) as Member;
  if (computed) refuse();
  draft.action = 'Use `some`';
  if (!is(present(shapeOf(list)), 'array')) draft.provided(`${quoted(list, 'the filtered value')} is an array`);
  callLess(draft, args[0]!);
  const some = call.typeArguments ? withMethod(call, js`some(${args})`) : source(call, new Map([[property, js`some`]]));
  answer(draft, question, count, some, false);
}

function ask(draft: Draft, found: EmptinessCount | FilterCount): void {
  if (found.kind === 'filter') useSome(draft, found);
  else testEmptiness(draft, found);
}

export function rewritesOfCount(found: WastedCount): Rewrite[] {
  if (found.kind === 'copy')
    return [
      draft => {
        replace(draft, found.count, js`${found.list}.size`);
      },
    ];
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
