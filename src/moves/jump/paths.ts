// Reads a recursive function as a tree of tests, each of whose paths ends in an exit or in one recursive call.
import { isPure } from '../../flow/effects.ts';
import { isJump, targetOf } from '../../flow/jumps.ts';
import { mayBeAbsent } from '../../flow/missing-values.ts';
import { constantHolding } from '../../flow/place.ts';
import { obstacleTo } from '../../flow/tail-position.ts';
import { mayHideNulls } from '../../project/target.ts';
import {
  isFunction,
  methodCall,
  statementsOf,
  wrapped,
  type Call,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { canComplete } from '../../syntax/completion.ts';
import { fileOf } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { ancestorsBelow, contains, functionAround, ownNodes, siblingsOf } from '../../syntax/tree.ts';
import type { Code } from '../../text/printer.ts';
import { calleeOf } from '../../values/definitions.ts';
import { returnedBy, shapeOf } from '../../values/shape-of.ts';
import { is, mayBe, UNKNOWN } from '../../values/shape.ts';
import { refuse } from '../draft.ts';

export interface Path {
  /** The statements that run first, and are kept as they are. */
  before: Node[];
  end: Branch | Exit | Jump;
  /** The statement that `end` was read from, for its comments. */
  origin?: Node;
}

export interface Branch {
  kind: 'branch';
  test: Node;
  /** For a case of a `switch`, the value that `test` is compared with. */
  equals?: Node;
  then: Path;
  otherwise: Path;
}

export interface Exit {
  kind: 'exit';
  /** In `found || f(rest)`, this is the test itself. */
  value?: Node | boolean | 'undefined';
  thrown?: Node;
  /** Whether the function runs off its end here, after a statement that TypeScript may know never to complete. */
  mayBeUnreachable?: boolean;
  /** The call of the same method on whatever ends the list. */
  handOver?: Code;
}

export interface Jump {
  kind: 'jump';
  call: Call;
  /** Whether the call's result is thrown away. */
  isDropped: boolean;
  /** What is left to do with the result: an expression around `hole`, or statements, of which the first has the call. */
  waiting?: { hole: Node; code: Node | Node[] };
  /** The body of the other function, where two call each other. */
  then?: Path;
}

const MOST_CASES = 4;

export interface Guard {
  /** The call with its test. */
  whole: Node;
  /** What it gives at the end of the list, unless that is undefined. */
  end?: Node;
}

/** `this.next?.size()`, the same with `?? 0`, or `(this.next ? this.next.size() : 0)` as an operand. */
export function guardOf(call: Call): Guard | undefined {
  const { parent, callee } = call;
  if (callee.type !== 'MemberExpression' || call.optional) return undefined;
  const link = callee.object;
  if (link.type !== 'MemberExpression' || link.object.type !== 'ThisExpression' || link.optional) return undefined;
  if (callee.optional && parent.type === 'ChainExpression') {
    const outer = parent.parent;
    const hasFallback = outer.type === 'LogicalExpression' && outer.operator === '??' && outer.left === parent;
    return hasFallback ? { whole: outer, end: outer.right } : { whole: parent };
  }
  const isChosen = parent.type === 'ConditionalExpression' && parent.consequent === call && isSame(parent.test, link);
  return isChosen && obstacleTo(parent, functionAround(call)!) ? { whole: parent, end: parent.alternate } : undefined;
}

export function pathsIn(path: Path): Path[] {
  const paths = [path];
  for (const { end } of paths) {
    if (end.kind === 'branch') paths.push(end.then, end.otherwise);
    else if (end.kind === 'jump' && end.then) paths.push(end.then);
  }
  return paths;
}

export const jumpsIn = (path: Path): Jump[] => pathsIn(path).flatMap(({ end }) => (end.kind === 'jump' ? end : []));
export const exitsIn = (path: Path): Exit[] => pathsIn(path).flatMap(({ end }) => (end.kind === 'exit' ? end : []));

export const exitValuesIn = (path: Path): Node[] =>
  exitsIn(path).flatMap(({ value }) => (typeof value === 'object' ? value : []));

/** The results that are evaluated only on the way out. In `found || f(rest)`, `found` is evaluated on every iteration. */
export function finalValuesIn(path: Path): Node[] {
  const tests = testsIn(path);
  return exitValuesIn(path).filter(value => !tests.includes(value));
}

export const testsIn = (path: Path): Node[] =>
  pathsIn(path).flatMap(({ end }) => (end.kind === 'branch' ? end.test : []));

export const hasReturn = (node: Node): boolean =>
  !isFunction(node) && ownNodes(node).some(({ type }) => type === 'ReturnStatement');

function mayNotComplete(statement: Node | undefined): boolean {
  if (statement?.type !== 'ExpressionStatement')
    return statement !== undefined && !statement.type.endsWith('Declaration');
  const call = statement.expression;
  if (call.type !== 'CallExpression' || is(shapeOf(methodCall(call)?.receiver ?? call), 'array', 'set', 'map'))
    return false;
  return !calleeOf(call.callee) || neverReturns(call);
}

function neverReturns(call: Node | null): boolean {
  const callee = call?.type === 'CallExpression' && !call.optional ? calleeOf(call.callee) : undefined;
  return callee?.returnType?.typeAnnotation.type === 'TSNeverKeyword';
}

/** Whether `inner` is evaluated exactly once whenever `outer` is. */
function isAlwaysPartOf(inner: Node, outer: Node): boolean {
  return ancestorsBelow(inner, outer.parent).every(({ type }) =>
    /^(?:(?:Binary|Unary|Call|New|Member|Array|Object|Assignment|TSAs|TSNonNull)Expression|Property|SpreadElement|TemplateLiteral|VariableDeclarat\w+|(?:Expression|Return)Statement)$/.test(
      type,
    ),
  );
}

/** Whether the cases of a `switch` cover every value, as its type or the function's result type shows. */
function isExhaustive({ discriminant, cases }: Of<'SwitchStatement'>, fn: FunctionNode): boolean {
  const covered = new Set(cases.map(({ test }) => test && shapeOf(test)[0]?.literal));
  const result = fn.returnType && !fn.generator && !fn.async && !mayHideNulls(fileOf(fn)) ? returnedBy(fn) : UNKNOWN;
  return (
    shapeOf(discriminant).every(({ literal }) => literal !== undefined && covered.has(literal)) ||
    !mayBe(result, 'nullish')
  );
}

/** `calls` are the calls of `fn` that become jumps. */
export function readPaths(fn: FunctionNode, calls: readonly Call[]): Path {
  const callsInside = (node: Node) => calls.filter(call => contains(node, call));
  const ending = (end: Path['end']): Path => ({ before: [], end });
  const soleCallIn = (node: Node, holeOf = (call: Call): Node => call): Call => {
    const [call, another] = callsInside(node);
    return call && !another && isAlwaysPartOf(holeOf(call), node)
      ? call
      : refuse('the call is repeated or conditional');
  };

  function readValue(value: Node, isDropped: boolean): Path {
    if (callsInside(value).length === 0)
      return isDropped ? refuse('a branch is no call') : ending({ kind: 'exit', value });
    if (value.type === 'ConditionalExpression' && callsInside(value.test).length === 0) {
      const [then, otherwise] = [readValue(value.consequent, isDropped), readValue(value.alternate, isDropped)];
      return ending({ kind: 'branch', test: value.test, then, otherwise });
    }
    if (value.type === 'LogicalExpression' && value.operator !== '??' && callsInside(value.left).length === 0) {
      const isOr = value.operator === '||';
      const result = is(shapeOf(value.left), 'boolean') && !mayBeAbsent(value.left) ? isOr : value.left;
      const [stop, go] = [
        ending({ kind: 'exit', value: isDropped ? undefined : result }),
        readValue(value.right, isDropped),
      ];
      return ending({ kind: 'branch', test: value.left, then: isOr ? stop : go, otherwise: isOr ? go : stop });
    }
    if (
      value.type === 'SequenceExpression' &&
      callsInside(value.expressions.at(-1)!).length === callsInside(value).length
    ) {
      const { before, end } = readValue(value.expressions.at(-1)!, isDropped);
      return { before: [...value.expressions.slice(0, -1), ...before], end };
    }
    const inner = fn.generator ? delegatedTo(value) : value;
    const holeOf = (call: Call) => guardOf(call)?.whole ?? call;
    const call = soleCallIn(inner, holeOf);
    const waiting = inner === holeOf(call) ? undefined : { hole: holeOf(call), code: inner };
    return isDropped && waiting ? refuse() : ending({ kind: 'jump', call, isDropped, waiting });
  }

  function delegatedTo(value: Node): Node {
    const isDelegation =
      value.type === 'YieldExpression' && value.delegate && value.argument?.type === 'CallExpression';
    return isDelegation ? value.argument : refuse('the generator does more than delegate');
  }

  /** `const rest = f(…); return rest + x;` is read as one expression. */
  function readWaiting(statements: Node[]): Path {
    const [first, last, extra] = statements as [Node, Node?, Node?];
    if (statements.slice(1).some(each => callsInside(each).length > 0)) refuse('two calls on one path');
    const call = soleCallIn(
      fn.generator ? delegatedTo(first.type === 'ExpressionStatement' ? first.expression : first) : first,
    );
    const [read, another] = constantHolding(call)?.reads ?? [];
    const isAlone = first.type === 'VariableDeclaration' && first.declarations.length === 1 && wrapped(call) === call;
    const result = last?.type === 'ReturnStatement' && !extra ? last.argument : undefined;
    const isInline = isAlone && result && read && !another && contains(result, read) && isAlwaysPartOf(read, result);
    const waiting = isInline ? { hole: read, code: result } : { hole: call, code: statements };
    const isDropped = fn.generator || call.parent === first;
    return ending({ kind: 'jump', call, isDropped, waiting: waiting.code === read ? undefined : waiting });
  }

  function readSwitch(statement: Of<'SwitchStatement'>, later: Node[]): Path {
    const { discriminant, cases } = statement;
    if (cases.length > MOST_CASES || !isPath(discriminant) || !isPure(discriminant)) refuse('the switch is too large');
    if (!cases.every(({ test }) => !test || isPure(test))) refuse('a case may change what is compared');
    const isComplete = cases.at(-1)!.test === null || (later.length === 0 && isExhaustive(statement, fn));
    if (isComplete && cases.at(-1)!.test && mayBeAbsent(discriminant)) refuse('a missing value matches no case');
    const hasBreak = ownNodes(statement).some(node => isJump(node) && targetOf(node) === statement);
    if (hasBreak || cases.some(({ consequent }) => consequent.every(canComplete))) refuse('a case does not return');
    let path = read(isComplete ? cases.at(-1)!.consequent : later);
    for (const { test, consequent } of cases.slice(0, isComplete ? -1 : undefined).toReversed())
      path = ending({
        kind: 'branch',
        test: discriminant,
        equals: test ?? refuse(),
        then: read(consequent),
        otherwise: path,
      });
    return path;
  }

  function readEnd(statement: Node, later: Node[]): Path | undefined {
    const isRecursive = callsInside(statement).length > 0;
    const throws =
      statement.type === 'ThrowStatement' || (statement.type === 'ReturnStatement' && neverReturns(statement.argument));
    if (throws && !isRecursive) return ending({ kind: 'exit', thrown: statement });
    if (statement.type === 'ReturnStatement')
      return statement.argument ? readValue(statement.argument, false) : ending({ kind: 'exit' });
    if (statement.type === 'IfStatement' && callsInside(statement.test).length === 0) {
      const { test, consequent, alternate } = statement;
      const rejoins = later.length > 0 && canComplete(consequent) && canComplete(alternate);
      if (rejoins) return isRecursive ? refuse('work follows a conditional call') : undefined;
      const side = (body: Node | null) =>
        read([...(body ? statementsOf(body) : []), ...(canComplete(body) ? later : [])]);
      return ending({ kind: 'branch', test, then: side(consequent), otherwise: side(alternate) });
    }
    if (statement.type === 'BlockStatement' && (isRecursive || hasReturn(statement)))
      return read([...statement.body, ...later]);
    if (!isRecursive) return undefined;
    if (statement.type === 'SwitchStatement') return readSwitch(statement, later);
    const isLast = later.every(each => each.type === 'ReturnStatement' && !each.argument);
    const isTail =
      isLast && statement.type === 'ExpressionStatement' && statement.expression.type !== 'AssignmentExpression';
    return isTail ? readValue(statement.expression, true) : readWaiting([statement, ...later]);
  }

  function read(statements: Node[]): Path {
    for (const [position, statement] of statements.entries()) {
      const path = readEnd(statement, statements.slice(position + 1));
      if (!path) continue;
      const origin = path.origin ?? (siblingsOf(statement) && statement);
      return { before: [...statements.slice(0, position), ...path.before], end: path.end, origin };
    }
    return { before: statements, end: { kind: 'exit', mayBeUnreachable: mayNotComplete(statements.at(-1)) } };
  }

  const path = fn.body.type === 'BlockStatement' ? read(fn.body.body) : readValue(fn.body, false);
  return jumpsIn(path).length === calls.length ? path : refuse('a call is never reached');
}
