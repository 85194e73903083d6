// Reads a recursive function's body as the steps of one iteration, each path ending in an exit or in the next iteration.
import { isPure } from '../../flow/effects.ts';
import { comparesWholeNumbers } from '../../flow/index-range.ts';
import { canComplete, isLastIn, obstacleTo } from '../../flow/tail-position.ts';
import { Edit, refuse } from '../../legacy/edit.ts';
import type { Substitutes } from '../../legacy/printer.ts';
import {
  consumerOf,
  isOptional,
  methodCall,
  statementsOf,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { followsBlankLine } from '../../syntax/comments.ts';
import { deeper } from '../../syntax/memo.ts';
import { isPath } from '../../syntax/same.ts';
import { ancestorsBelow, contains, ownNodes } from '../../syntax/tree.ts';
import { Precedence } from '../../text/precedence.ts';
import { returnedBy, shapeOf } from '../../values/shape-of.ts';
import { is, mayBe } from '../../values/shape.ts';

export interface Test {
  node: Node;
  text(substitutes: Substitutes): string;
  negation(substitutes: Substitutes): string;
}

/** What is left to do when the next iteration's result comes back. */
export interface Frame {
  /** An expression whose value is returned, or the statements that remain. */
  code: Node | Node[];
  /** The part of it that the rest of the iteration, and all later turns, work out. */
  hole: Node;
}

export type Step =
  | { kind: 'note'; text: string }
  /** Code that neither returns nor recurses. An expression may be given a name. */
  | { kind: 'run'; node: Node; name?: string }
  /** A statement that stays as it is, except for the ways out of it. */
  | { kind: 'nested'; node: Node; ways: Map<Node, Step[]> }
  | { kind: 'branch'; test: Test; then: Step[]; otherwise: Step[] }
  /** A string is a constant, or a name, that stands for the value. `isInner` marks a value that goes into a frame of the same turn. */
  | { kind: 'exit'; value: Node | string | undefined; isInner: boolean }
  | { kind: 'throw'; node: Node }
  | { kind: 'defer'; frame: Frame }
  | { kind: 'recur'; call: Call };

export function allSteps(steps: readonly Step[]): Step[] {
  const found: Step[] = [];
  const pending = steps.toReversed();
  for (let step = pending.pop(); step; step = pending.pop()) {
    found.push(step);
    const inner =
      step.kind === 'branch'
        ? [...step.then, ...step.otherwise]
        : step.kind === 'nested'
          ? [...step.ways.values()].flat()
          : [];
    for (const each of inner.reverse()) pending.push(each);
  }
  return found;
}

export class StepReader {
  /** Whether a call's result is thrown away, so that the function returns nothing however the last iteration ends. */
  dropsResult = false;

  constructor(
    private readonly edit: Edit,
    private readonly fn: FunctionNode,
    private readonly calls: readonly Call[],
  ) {}

  read(): Step[] {
    const { body } = this.fn;
    return body.type === 'BlockStatement' ? this.statements(body.body) : this.result(body, false);
  }

  private callsIn(node: Node): Call[] {
    return this.calls.filter(call => contains(node, call));
  }

  private leaves(statement: Node): boolean {
    return (
      this.callsIn(statement).length > 0 ||
      (statement.type !== 'FunctionDeclaration' && ownNodes(statement).some(({ type }) => type === 'ReturnStatement'))
    );
  }

  private test(node: Node): Test {
    if (this.callsIn(node).length > 0) refuse();
    return {
      node,
      text: substitutes => this.edit.text(node, substitutes),
      negation: substitutes => this.edit.negated(node, substitutes, comparesWholeNumbers),
    };
  }

  /** The comments above a statement, and the one that ends its line. */
  private notes(statement: Node): Step[] {
    const { sourceCode } = this.edit;
    const previousLine = sourceCode.getTokenBefore(statement)?.loc.end.line;
    const isOpening = sourceCode.getTokenBefore(statement)?.value.match(/^[{:]$/);
    const above = sourceCode
      .getCommentsBefore(statement)
      .filter(({ loc }) => isOpening ?? loc.start.line !== previousLine);
    const isInner = statement.parent?.type === 'IfStatement' || statement.type === 'SwitchCase';
    const beside = isInner
      ? []
      : sourceCode.getCommentsAfter(statement).filter(({ loc }) => loc.start.line === statement.loc.end.line);
    return [...above, ...beside].map(comment => ({ kind: 'note', text: this.edit.comment(comment) }));
  }

  private statements(list: readonly Node[]): Step[] {
    const steps: Step[] = [];
    for (const [position, statement] of list.entries()) {
      if (steps.at(-1)?.kind === 'run' && followsBlankLine(statement)) steps.push({ kind: 'note', text: '' });
      steps.push(...this.notes(statement));
      if (statement.type === 'ThrowStatement' && !this.leaves(statement))
        return [...steps, { kind: 'throw', node: statement }];
      if (!this.leaves(statement) && canComplete(statement)) {
        steps.push({ kind: 'run', node: statement });
        continue;
      }
      const ending = deeper<Step[] | undefined | null>(null, () =>
        this.ending(statement, () => list.slice(position + 1)),
      );
      if (ending === null) refuse();
      if (ending) return [...steps, ...ending];
      steps.push(this.nested(statement));
    }
    // TypeScript knows when a `switch` covers everything, and would reject a bare `return` after it.
    return [
      ...steps,
      { kind: 'exit', value: this.alwaysReturnsValue() ? 'undefined as never' : undefined, isInner: false },
    ];
  }

  /** The steps from a statement to the end of the iteration, unless the statement has to stay as it is. */
  private ending(statement: Node, rest: () => Node[]): Step[] | undefined {
    switch (statement.type) {
      case 'BlockStatement':
        return this.statements([...statement.body, ...rest()]);
      case 'ReturnStatement':
        return statement.argument
          ? this.result(statement.argument, false)
          : [{ kind: 'exit', value: undefined, isInner: false }];
      case 'IfStatement':
        return this.branching(statement, rest());
      case 'SwitchStatement':
        return this.switching(statement, rest());
      case 'ExpressionStatement':
        if (!isLastIn(this.fn, statement)) return this.deferring([statement, ...rest()], statement.expression);
        this.dropsResult = true;
        return this.result(statement.expression, false, true);
      case 'VariableDeclaration':
        return this.deferring(
          [statement, ...rest()],
          statement.declarations.length === 1 ? (statement.declarations[0].init ?? refuse()) : refuse(),
        );
      default:
        return undefined;
    }
  }

  private branching(statement: Of<'IfStatement'>, rest: Node[]): Step[] | undefined {
    const { consequent, alternate } = statement;
    if (canComplete(consequent) && canComplete(alternate) && rest.length > 0) {
      if (this.callsIn(statement).every(call => this.isTail(call))) return undefined;
      // `if (node.next) visit(node.next);` and then more work.
      const [only, another] = statementsOf(consequent);
      if (
        alternate ||
        another ||
        only?.type !== 'ExpressionStatement' ||
        this.calls.some(call => rest.some(later => contains(later, call)))
      )
        refuse();
      const branch: Step = {
        kind: 'branch',
        test: this.test(statement.test),
        then: this.result(only.expression, true, true),
        otherwise: [{ kind: 'exit', value: undefined, isInner: true }],
      };
      return [{ kind: 'defer', frame: { code: [statement, ...rest], hole: statement } }, branch];
    }
    const side = (branch: Node | null) =>
      this.statements([...(branch ? [branch] : []), ...(canComplete(branch) ? rest : [])]);
    return [{ kind: 'branch', test: this.test(statement.test), then: side(consequent), otherwise: side(alternate) }];
  }

  private switching({ discriminant, cases }: Of<'SwitchStatement'>, rest: Node[]): Step[] | undefined {
    const bodyOf = ({ consequent }: Of<'SwitchCase'>) =>
      consequent.length === 1 ? statementsOf(consequent[0]!) : consequent;
    const ownBody = (clause: Of<'SwitchCase'>) =>
      bodyOf(clause).at(-1)?.type === 'BreakStatement' && rest.length === 0
        ? bodyOf(clause).slice(0, -1)
        : bodyOf(clause);
    const isSealed = (clause: Of<'SwitchCase'>) =>
      (ownBody(clause).length < bodyOf(clause).length ||
        !clause.consequent.every(canComplete) ||
        (clause === cases.at(-1) && rest.length === 0)) &&
      !ownBody(clause).some(inner => ownNodes(inner).some(({ type }) => type === 'BreakStatement'));
    const isPlain =
      isPath(discriminant) &&
      cases.every(
        (clause, position) =>
          (isSealed(clause) || clause.consequent.length === 0) &&
          (clause.test ? isPure(clause.test) : position === cases.length - 1),
      );
    if (!isPlain || !cases.at(-1)?.consequent.length) return undefined;
    const isExhaustive = rest.length === 0 && this.alwaysReturnsValue();
    let steps = isExhaustive || !cases.at(-1)?.test ? undefined : this.statements(rest);
    for (const clause of cases.filter(({ consequent }) => consequent.length > 0).reverse()) {
      const position = cases.indexOf(clause);
      const group = cases.slice(
        cases.findLastIndex((other, at) => at < position && other.consequent.length > 0) + 1,
        position + 1,
      );
      const then = [...group.flatMap(each => this.notes(each)), ...this.statements(ownBody(clause))];
      const compare = (operator: string, joint: string) => (substitutes: Substitutes) =>
        group
          .map(
            ({ test }) =>
              `${this.edit.text(discriminant, substitutes)} ${operator} ${this.edit.operand(test!, Precedence.sum, substitutes)}`,
          )
          .join(joint);
      const test = { node: discriminant, text: compare('===', ' || '), negation: compare('!==', ' && ') };
      steps = steps ? [{ kind: 'branch', test, then, otherwise: steps }] : then;
    }
    return steps;
  }

  private alwaysReturnsValue(): boolean {
    const { returnType, generator } = this.fn;
    return !!returnType && !generator && !/\b(?:void|undefined|any|unknown)\b/.test(this.edit.text(returnType));
  }

  private isTail(call: Call): boolean {
    const parent = consumerOf(call);
    return obstacleTo(parent.type === 'YieldExpression' ? parent : call, this.fn) === undefined;
  }

  private nested(node: Node): Step {
    const ways = new Map<Node, Step[]>();
    for (const inner of ownNodes(node)) {
      const isWay =
        inner.type === 'ReturnStatement' ||
        (inner.type === 'ExpressionStatement' && this.callsIn(inner).length > 0 && isLastIn(this.fn, inner));
      if (isWay)
        ways.set(
          inner,
          this.ending(inner, () => [])!,
        );
    }
    const isCovered = (call: Call) =>
      [...ways.keys()].some(way => contains(way, call)) &&
      !ancestorsBelow(call, this.fn).some(({ type }) => type === 'TryStatement');
    if (!this.callsIn(node).every(isCovered)) refuse();
    return { kind: 'nested', node, ways };
  }

  /** The steps that work out a returned expression. With `isDropped`, its value is not used. */
  private result(expression: Node, isInner: boolean, isDropped = false): Step[] {
    const exit = (value: Node | string | undefined): Step[] => [
      { kind: 'exit', value: isDropped ? undefined : value, isInner },
    ];
    if (this.callsIn(expression).length === 0)
      return isDropped ? [{ kind: 'run', node: expression }, ...exit(undefined)] : exit(expression);
    const node = unwrap(expression);
    const inner = (part: Node) =>
      deeper<Step[] | undefined>(undefined, () => this.result(part, isInner, isDropped)) ?? refuse();
    const called = node.type === 'YieldExpression' && node.delegate ? unwrap(node.argument) : node;
    if (this.calls.includes(called as Call)) return this.recurring(called as Call, exit('undefined'));
    if (node.type === 'ConditionalExpression')
      return [
        { kind: 'branch', test: this.test(node.test), then: inner(node.consequent), otherwise: inner(node.alternate) },
      ];
    if (
      node.type === 'SequenceExpression' &&
      this.callsIn(node).every(call => contains(node.expressions.at(-1)!, call))
    ) {
      return [
        ...node.expressions.slice(0, -1).map((each): Step => ({ kind: 'run', node: each })),
        ...inner(node.expressions.at(-1)!),
      ];
    }
    if (node.type === 'LogicalExpression' && this.callsIn(node.left).length === 0)
      return this.shortCircuit(node, exit, inner(node.right), isDropped);
    const optional =
      node.type === 'LogicalExpression' && node.operator === '??'
        ? this.calls.find(call => call === unwrap(node.left) && isOptional(call))
        : undefined;
    if (optional && node.type === 'LogicalExpression' && !mayBe(returnedBy(this.fn), 'nullish'))
      return this.recurring(optional, exit(node.right));
    return this.deferring(isDropped ? [consumerOf(expression)] : expression, expression);
  }

  private recurring(call: Call, ifMissing: Step[]): Step[] {
    if (this.callsIn(call).length > 1 || call.optional) refuse();
    const receiver = isOptional(call) ? methodCall(call)!.receiver : undefined;
    const recur: Step[] = [{ kind: 'recur', call }];
    return receiver
      ? [
          {
            kind: 'branch',
            test: this.test(isOptional(receiver) ? refuse() : receiver),
            then: recur,
            otherwise: ifMissing,
          },
        ]
      : recur;
  }

  private shortCircuit(
    { left, operator }: Of<'LogicalExpression'>,
    exit: (value: Node | string) => Step[],
    right: Step[],
    isDropped: boolean,
  ): Step[] {
    const isBoolean = operator !== '??' && is(shapeOf(left), 'boolean');
    // The left side is both the test and the result, so it gets a name unless reading it twice is harmless.
    const name = isBoolean || isDropped || isPath(left) ? undefined : this.edit.declareName(this.fn.body, 'outcome');
    const named: Step[] = name === undefined ? [] : [{ kind: 'run', node: left, name }];
    const value = exit(isBoolean ? String(operator === '||') : (name ?? left));
    if (operator !== '??') {
      const test = name === undefined ? this.test(left) : { node: left, text: () => name, negation: () => `!${name}` };
      return [
        ...named,
        { kind: 'branch', test, then: operator === '&&' ? right : value, otherwise: operator === '&&' ? value : right },
      ];
    }
    const compare = (sign: string) => (substitutes: Substitutes) =>
      `${name ?? this.edit.operand(left, Precedence.sum, substitutes)} ${sign} null`;
    return [
      ...named,
      {
        kind: 'branch',
        test: { node: left, text: compare('!='), negation: compare('==') },
        then: value,
        otherwise: right,
      },
    ];
  }

  /** `expression` holds the call, and `code` is all that waits for it. */
  private deferring(code: Node | Node[], expression: Node): Step[] {
    const [first] = this.callsIn(expression);
    if (!first) refuse();
    const delegation = consumerOf(first);
    const decides = (outer: Node) =>
      (outer.type === 'ConditionalExpression' && !contains(outer.test, first)) ||
      (outer.type === 'LogicalExpression' &&
        (contains(outer.right, first) || (isOptional(first) && outer.operator === '??')));
    const candidates = [
      ...ancestorsBelow(first, expression),
      ...(Array.isArray(code) && first !== expression ? [expression] : []),
    ];
    const hole =
      candidates.findLast(outer => decides(outer) && (Array.isArray(code) || outer !== unwrap(expression))) ??
      (delegation.type === 'YieldExpression' ? delegation : first);
    if ([code].flat().some(part => this.callsIn(part).some(call => !contains(hole, call)))) refuse();
    if (
      ancestorsBelow(hole, expression.parent).some(
        outer =>
          ('optional' in outer && outer.optional === true) ||
          (outer.type === 'AssignmentExpression' && outer.operator !== '=') ||
          outer.type === 'AssignmentPattern',
      )
    )
      refuse();
    return [
      { kind: 'defer', frame: { code, hole } },
      ...this.result(hole, true, Array.isArray(code) && consumerOf(hole).type === 'ExpressionStatement'),
    ];
  }
}
