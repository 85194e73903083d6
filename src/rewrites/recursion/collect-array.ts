// An array that is built around the recursive call is pushed to instead, and reversed once if it grows at the back.
import { isFresh } from '../../flow/freshness.ts';
import { forEachOf } from '../../legacy/push-each.ts';
import { copyAt, type Part } from '../../patterns/append/copies.ts';
import { emptyArrayIsNever } from '../../project/target.ts';
import { isEmptyLiteral, unwrap, type Node } from '../../syntax/ast.ts';
import { isPath } from '../../syntax/same.ts';
import { variableOf } from '../../syntax/scope.ts';
import { Precedence } from '../../text/precedence.ts';
import { shapeOfType } from '../../values/annotations.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { allSteps, type Frame, type Step } from './steps.ts';
import {
  asExpression,
  canComeEarly,
  exitText,
  hasUnnamedResult,
  statedResultOf,
  type Exit,
  type Strategy,
} from './strategy.ts';
import { Turn } from './turn.ts';

function partsOf(turn: Turn, frame: Frame): { parts: Part[]; isFront: boolean; isJoined: boolean } | undefined {
  const { expression, hole, isLate } = asExpression(frame) ?? {};
  const copy = expression && copyAt(unwrap(expression));
  const position =
    copy?.parts.findIndex(({ kind, node }) => kind !== 'item' && kind !== 'other' && unwrap(node) === hole) ?? -1;
  if (copy?.collection !== 'array' || !isLate || (position !== 0 && position !== copy.parts.length - 1) || position < 0)
    return undefined;
  const parts = copy.parts.toSpliced(position, 1);
  const isFront = position > 0;
  const fits = ({ kind, node }: Part) =>
    (kind === 'item' || (kind === 'items' && isFront)) && (!isLate(node) || canComeEarly(turn, node));
  return parts.every(fits)
    ? { parts: isFront ? parts : parts.reverse(), isFront, isJoined: copy.node.type !== 'ArrayExpression' }
    : undefined;
}

/** The type for an array that is pushed to. Empty where none is needed, and undefined where none can be named. */
function annotationFor({ edit, fn }: Turn): string | undefined {
  const type = statedResultOf(fn);
  if (!type) return emptyArrayIsNever(edit.file) || hasUnnamedResult(fn) ? undefined : '';
  const text = edit.text(type).replace(/^readonly |^Readonly(?=Array<)/, '');
  const shape = shapeOfType(type);
  return is(shape, 'array') &&
    shape.length === 1 &&
    (!shape[0]!.readonly || text !== edit.text(type)) &&
    (type.type === 'TSTypeOperator' ? type.typeAnnotation : type)?.type !== 'TSTupleType'
    ? `: ${text}`
    : undefined;
}

export function collectArray(turn: Turn, steps: readonly Step[]): Strategy | undefined {
  const { edit, fn, substitutes } = turn;
  const frames = new Map(
    allSteps(steps).flatMap(step => (step.kind === 'defer' ? [[step.frame, partsOf(turn, step.frame)] as const] : [])),
  );
  const exits = allSteps(steps).filter(step => step.kind === 'exit');
  const all = [...frames.values()].filter(each => each !== undefined);
  const annotation = annotationFor(turn);
  const isFront = all[0]?.isFront;
  if (all.length < frames.size || annotation === undefined || all.some(each => each.isFront !== isFront))
    return undefined;
  const isNew = (value: Node) =>
    unwrap(value).type !== 'Identifier' && unwrap(value).type !== 'Literal' && isFresh(value);
  // A last iteration that is also the first returns its own array, not a copy. An empty result then shows that it was the first.
  const addsAlways = all.every(({ parts }) => parts.some(({ kind }) => kind === 'item'));
  const isUsable = ({ value }: Exit) =>
    typeof value === 'object' &&
    (isNew(value) || (addsAlways && isPath(value))) &&
    (!all.some(({ isJoined }) => isJoined) || is(shapeOf(value), 'array') || annotation !== '');
  if (!exits.every(isUsable)) return undefined;
  const name = edit.declareName(fn.body, 'result', 'items');
  const collected = isFront ? name : `${name}.reverse()`;
  const push = (items: string) => `${name}.push(${items})`;
  return {
    setUp: [edit.statement(`const ${name}${annotation} = []`)],
    defer(frame) {
      const { parts } = frames.get(frame)!;
      const textOf = ({ node }: Part) => edit.operand(node, Precedence.assignment, substitutes);
      if (parts.every(({ kind }) => kind === 'item'))
        return parts.length === 0 ? [] : [edit.statement(push(parts.map(textOf).join(', ')))];
      return parts.map(part =>
        part.kind === 'item' ? edit.statement(push(textOf(part))) : forEachOf(edit, part.node, textOf(part), push),
      );
    },
    exit(exit) {
      const value = exit.value as Node;
      if (isEmptyLiteral(value)) return [edit.statement(`return ${collected}`)];
      const own = exitText(turn, exit)!;
      const window = turn.carried.find(({ variable }) => variable && variable === variableOf(value))?.window;
      const elements =
        value.type === 'ArrayExpression' && value.elements.at(-1)
          ? own.slice(1, -1).trim().replace(/,$/, '')
          : `...${window ? `${window.array}.slice(${window.index})` : own}`;
      const joined = isFront ? `[...${name}, ${elements}]` : `[${elements}, ...${collected}]`;
      if (isNew(value)) return [edit.statement(`return ${joined}`)];
      const isUnmoved =
        window !== undefined &&
        [...window.steps].every(([call, step]) => step === 0 || [...frames.keys()].some(({ hole }) => hole === call));
      return [
        edit.compound(`if (${name}.length === 0)`, [edit.statement(`return ${isUnmoved ? window.array : own}`)]),
        edit.statement(`return ${joined}`),
      ];
    },
  };
}
