// Any other waiting work: its values are collected on the way down, and finished in reverse.
import { canComplete } from '../../flow/tail-position.ts';
import { refuse } from '../../legacy/edit.ts';
import type { Substitute } from '../../legacy/printer.ts';
import { emptyArrayIsNever } from '../../project/target.ts';
import {
  annotationOf,
  consumerOf,
  isLoop,
  isNullish,
  statementsOf,
  unwrap,
  wrapped,
  type Node,
} from '../../syntax/ast.ts';
import { commentsIn } from '../../syntax/comments.ts';
import { isReassigned, readsOf, variableOf } from '../../syntax/scope.ts';
import { ancestorsBelow, contains, descendants, functionAround, ownNodes, siblingsOf } from '../../syntax/tree.ts';
import { Precedence } from '../../text/precedence.ts';
import { savedValues, type Saved } from './saved-values.ts';
import { allSteps, type Frame, type Step } from './steps.ts';
import { exitText, hasUnnamedResult, statedResultOf, type Strategy } from './strategy.ts';
import { Turn } from './turn.ts';

interface Finishing {
  turn: Turn;
  /** The variable that holds the result so far. Undefined where the function returns nothing. */
  result: string | undefined;
}

/** The statements that finish a frame. With `returns`, they are the body of a function that returns the new result. */
function finishing(
  { turn, result }: Finishing,
  { code, hole }: Frame,
  substitutes: Map<Node, Substitute>,
  returns: boolean,
): string[] {
  const { edit, fn } = turn;
  const give = (value: string) => edit.statement(returns ? `return ${value}` : `${result} = ${value}`);
  substitutes.set(hole, result ?? 'undefined');
  if (
    !Array.isArray(code) &&
    !returns &&
    code.type === 'BinaryExpression' &&
    code.left === hole &&
    /^[-+*]$/.test(code.operator)
  )
    return [
      edit.statement(`${result} ${code.operator}= ${edit.operand(code.right, Precedence.assignment, substitutes)}`),
    ];
  if (!Array.isArray(code)) return [give(edit.operand(code, Precedence.assignment, substitutes))];
  const [first, ...rest] = code;
  const declarator = consumerOf(hole);
  const alias =
    declarator.type === 'VariableDeclarator' && wrapped(hole) === hole && !annotationOf(declarator.id)
      ? variableOf(declarator.id)
      : undefined;
  const isRenamed =
    alias !== undefined &&
    result !== undefined &&
    !isReassigned(alias) &&
    readsOf(alias).every(read => functionAround(read) === fn);
  if (isRenamed) for (const read of readsOf(alias)) substitutes.set(read, result);
  const statements = isRenamed || first === hole || declarator === first ? rest : code;
  if (result !== undefined && statements.every(canComplete)) refuse();
  const [previous, last] = [statements.at(-2), statements.at(-1)];
  const endsIdly =
    last?.type === 'ReturnStatement' && last.argument !== null && substitutes.get(last.argument) === result;
  const endsFrame = (exit: Node) =>
    exit === last ||
    (endsIdly &&
      previous?.type === 'IfStatement' &&
      statementsOf(previous.consequent).at(-1) === exit &&
      !previous.alternate);
  for (const exit of returns
    ? []
    : statements.flatMap(ownNodes).filter(node => node.type === 'ReturnStatement' && functionAround(node) === fn)) {
    if (
      exit.type !== 'ReturnStatement' ||
      ancestorsBelow(exit, fn).some(
        outer => (isLoop(outer) || outer.type === 'TryStatement') && statements.some(each => contains(each, outer)),
      )
    )
      refuse();
    const value = exit.argument ? edit.operand(exit.argument, Precedence.assignment, substitutes) : 'undefined';
    const lines = [
      ...(result === undefined || value === result ? [] : [give(value)]),
      ...(endsFrame(exit) ? [] : [edit.statement('continue')]),
    ];
    substitutes.set(exit, lines.length === 1 || siblingsOf(exit) ? lines.join('\n') : edit.block(lines));
  }
  return statements.flatMap(statement => {
    const comments = commentsIn(edit.file, {
      range: [code[code.indexOf(statement) - 1]?.range[1] ?? statement.range[0], statement.range[0]],
    }).filter(({ loc }) => loc.start.column === statement.loc.start.column);
    return [...comments.map(comment => edit.comment(comment)), edit.text(statement, substitutes)].filter(
      text => text !== '',
    );
  });
}

function resultType({ edit, fn }: Turn): string | undefined {
  const type = statedResultOf(fn);
  return type && (type.type === 'TSTypePredicate' ? 'boolean' : edit.text(type));
}

/** One list of values, where all the frames are alike but for what they save. */
function asValues(
  state: Finishing,
  frames: ReadonlyMap<Frame, Saved>,
): Pick<Strategy, 'setUp' | 'defer'> & { unwinding: string } {
  const { edit, fn } = state.turn;
  const [[frame, saved]] = [...frames] as [[Frame, Saved]];
  const { slots } = saved;
  const isShared = (position: number) =>
    [...frames.values()].every(other => other.slots[position]!.wish === slots[position]!.wish);
  const isKept = (position: number) =>
    isShared(position) && [...frames.values()].every(other => other.slots[position]!.isLocal);
  const names = slots.map(({ wish }, position) =>
    isKept(position)
      ? wish!
      : edit.declareName(fn.body, isShared(position) ? wish : undefined, 'item', 'value', 'visited'),
  );
  const body = finishing(state, frame, saved.substitutes(names), false);
  if (slots.length === 0) {
    const depth = edit.declareName(fn.body, 'depth');
    return {
      setUp: [edit.statement(`let ${depth} = 0`)],
      defer: () => [edit.statement(`${depth}++`)],
      unwinding: edit.compound(`for (; ${depth} > 0; ${depth}--)`, body),
    };
  }
  const pending = edit.declareName(fn.body, 'pending');
  const record = (values: readonly string[]) =>
    values.length === 1 && [...frames.values()].every(({ slots: [only] }) => !only!.isWidened)
      ? values[0]!
      : `{ ${names.map((name, at) => (values[at] === name ? name : `${name}: ${values[at]}`)).join(', ')} }`;
  const keyword = slots.some(({ isWritten }) => isWritten) ? 'let' : 'const';
  return {
    setUp: [edit.statement(`const ${pending}${emptyArrayIsNever(edit.file) ? ': any[]' : ''} = []`)],
    defer: each => [edit.statement(`${pending}.push(${record(frames.get(each)!.slots.map(({ text }) => text))})`)],
    unwinding: edit.compound(`for (${keyword} ${record(names)} of ${pending}.reverse())`, body),
  };
}

/** A list of closures, where the frames differ. */
function asClosures(
  state: Finishing,
  frames: ReadonlyMap<Frame, Saved>,
): Pick<Strategy, 'setUp' | 'defer'> & { unwinding: string } {
  const { turn, result } = state;
  const { edit, fn } = turn;
  const type = resultType(turn);
  if (fn.generator || (edit.isTypeScript && result !== undefined && type === undefined)) refuse();
  const [pending, finish] = [edit.declareName(fn.body, 'pending'), edit.declareName(fn.body, 'finish')];
  const rest = result && edit.declareName(fn.body, 'rest', 'later');
  const signature = !edit.isTypeScript ? '' : rest ? `: ((${rest}: ${type}) => ${type})[]` : ': (() => void)[]';
  return {
    setUp: [edit.statement(`const ${pending}${signature} = []`)],
    defer(frame) {
      const saved = frames.get(frame)!;
      const names = saved.slots.map(({ wish, isLocal }) =>
        isLocal ? wish! : edit.declareName(fn.body, wish, 'value', 'item'),
      );
      const body = finishing({ turn, result: rest }, frame, saved.substitutes(names), true);
      const value =
        body.length === 1 && body[0]!.startsWith('return ')
          ? body[0]!.slice('return '.length).replace(/;$/, '')
          : undefined;
      const closure = edit.arrow(
        rest ? [rest] : [],
        value === undefined ? edit.block(body) : value.startsWith('{') ? `(${value})` : value,
      );
      const constants = saved.slots.flatMap(({ text, isLocal, isWritten }, at) =>
        isLocal ? [] : [edit.statement(`${isWritten ? 'let' : 'const'} ${names[at]} = ${text}`)],
      );
      return [...constants, edit.statement(`${pending}.push(${closure})`)];
    },
    unwinding: edit.compound(`for (const ${finish} of ${pending}.reverse())`, [
      edit.statement(result ? `${result} = ${finish}(${result})` : `${finish}()`),
    ]),
  };
}

export function unwind(turn: Turn, steps: readonly Step[]): Strategy {
  const { edit, fn } = turn;
  const frames = new Map(
    allSteps(steps).flatMap(step =>
      step.kind === 'defer' ? [[step.frame, savedValues(turn, step.frame)] as const] : [],
    ),
  );
  const exits = allSteps(steps).filter(step => step.kind === 'exit');
  const givesValue = ({ code }: Frame) =>
    !Array.isArray(code) ||
    code
      .flatMap(ownNodes)
      .some(node => node.type === 'ReturnStatement' && node.argument && functionAround(node) === fn);
  const hasResult = exits.some(({ value }) => value !== undefined) || [...frames.keys()].some(givesValue);
  if (fn.async || (fn.generator && hasResult)) refuse();
  const state = { turn, result: hasResult ? edit.declareName(fn.body, 'result', 'outcome') : undefined };
  const { result } = state;
  const templates = [...frames].map(([frame, saved]) =>
    finishing(state, frame, saved.substitutes(saved.slots.map((_, position) => `\0${position}`)), false).join('\n'),
  );
  const { setUp, defer, unwinding } =
    new Set(templates).size === 1 ? asValues(state, frames) : asClosures(state, frames);
  // The end of the list may stand in for a result inside a frame, though the function never returns it.
  const isWidened = exits.some(
    ({ value, isInner }) =>
      isInner &&
      (typeof value !== 'object' ||
        isNullish(value) ||
        (consumerOf(value).type === 'LogicalExpression' && unwrap(value).type !== 'Literal')),
  );
  const type = resultType(turn);
  const startsPlainly = exits.every(({ value }) => typeof value !== 'object' || value.type === 'Literal');
  if (edit.isTypeScript && hasResult && type === undefined && (hasUnnamedResult(fn) || !startsPlainly))
    edit.provided('the function is given a return type');
  const annotation =
    type === undefined
      ? ''
      : `: ${isWidened ? `${descendants(statedResultOf(fn)!).some(node => node.type === 'TSFunctionType') ? `(${type})` : type} | null | undefined` : type}`;
  const isEvident = (value: Node | string | undefined) =>
    typeof value === 'object' && value.type === 'Literal' && typeof value.value === type;
  return {
    setUp,
    defer,
    breaks: true,
    exit: (exit, isSole) =>
      result === undefined
        ? []
        : [
            edit.statement(
              `${isSole ? `let ${result}${isEvident(exit.value) ? '' : annotation}` : result} = ${exitText(turn, exit) ?? 'undefined'}`,
            ),
          ],
    finish: hasSoleExit => ({
      before: result === undefined || hasSoleExit ? [] : [edit.statement(`let ${result}${annotation}`)],
      after: [
        unwinding,
        ...(result === undefined
          ? []
          : [edit.statement(`return ${result}${isWidened && type !== undefined ? ` as ${type}` : ''}`)]),
      ],
    }),
  };
}
