// Prints the steps of an iteration as a loop.
import { isLoop, type Node } from '../../syntax/ast.ts';
import { ancestorsBelow, siblingsOf } from '../../syntax/tree.ts';
import { Precedence, precedenceOf } from '../../text/precedence.ts';
import { endGuard } from './end-guard.ts';
import { asForLoop } from './for-loop.ts';
import { NextTurn } from './next-turn.ts';
import { allSteps, type Step } from './steps.ts';
import type { Strategy } from './strategy.ts';
import { Turn } from './turn.ts';

/** Where steps are printed: after the loop, at the end of its body, or inside a statement that needs a jump to leave. */
type Position = { at: 'after'; isSole: boolean } | { at: 'body' } | { at: 'nested'; way: Node };

const recurs = (steps: readonly Step[]) => allSteps(steps).some(({ kind }) => kind === 'recur');

export class LoopPrinter {
  private readonly next: NextTurn;
  private label: string | undefined;
  private endGuard: string[] = [];

  constructor(
    private readonly turn: Turn,
    private readonly strategy: Strategy,
  ) {
    this.next = new NextTurn(turn);
  }

  print(steps: readonly Step[]): string[] {
    const { edit, setUp, opening } = this.turn;
    this.endGuard = endGuard(this.turn, steps);
    const guarded = opening.length === 0 ? this.guardOf(steps) : undefined;
    const body = [...opening, ...this.lines(guarded?.body ?? steps, { at: 'body' })];
    const after = guarded ? this.lines(guarded.exit, { at: 'after', isSole: true }) : [];
    const rest = this.strategy.finish?.(guarded !== undefined);
    const loop = {
      before: [...setUp, ...this.strategy.setUp, ...(rest?.before ?? []), ...(guarded?.notes ?? [])],
      condition: guarded?.condition ?? 'true',
      body,
      after: [...after, ...(rest?.after ?? [])],
    };
    const head = `${this.label ? `${this.label}: ` : ''}while (${loop.condition})`;
    const lines = (this.label ? undefined : asForLoop(this.turn, loop)) ?? [
      ...loop.before,
      edit.compound(head, body),
      ...loop.after,
    ];
    return lines.at(-1) === edit.statement('return') ? lines.slice(0, -1) : lines;
  }

  /** The first test as the loop's condition, with any after it that lead to the same exit. */
  private guardOf(
    steps: readonly Step[],
  ): { condition: string; notes: string[]; body: Step[]; exit: Step[] } | undefined {
    const { substitutes } = this.turn;
    const branch = steps.at(-1);
    const notes = steps.flatMap(step => (step.kind === 'note' ? [step.text] : []));
    if (
      branch?.kind !== 'branch' ||
      notes.length < steps.length - 1 ||
      recurs(branch.then) === recurs(branch.otherwise)
    )
      return undefined;
    const [body, exit] = recurs(branch.then) ? [branch.then, branch.otherwise] : [branch.otherwise, branch.then];
    const condition = body === branch.then ? branch.test.text(substitutes) : branch.test.negation(substitutes);
    if (condition.startsWith('!(') && !this.strategy.breaks) return undefined;
    const inner = body.length === 1 ? this.guardOf(body) : undefined;
    const isAlike =
      inner &&
      [exit, inner.exit].every(each => each.length === 1) &&
      this.lines(inner.exit, { at: 'body' }).join() === this.lines(exit, { at: 'body' }).join();
    const isTight = (text: string) => !/\|\||\?|,| = /.test(text) && precedenceOf(branch.test.node) >= Precedence.or;
    if (isAlike && isTight(condition) && isTight(inner.condition))
      return { condition: `${condition} && ${inner.condition}`, notes, body: inner.body, exit };
    const hasOtherExits =
      allSteps(body).some(({ kind }) => kind === 'exit') ||
      allSteps(exit).filter(({ kind }) => kind === 'exit').length !== 1 ||
      exit.some(({ kind }) => kind === 'branch' || kind === 'nested');
    return this.strategy.breaks && hasOtherExits ? undefined : { condition, notes, body, exit };
  }

  private jump(keyword: 'break' | 'continue', position: Position): string {
    const { edit, fn } = this.turn;
    const catches = (outer: Node) => isLoop(outer) || (keyword === 'break' && outer.type === 'SwitchStatement');
    if (position.at !== 'nested' || !ancestorsBelow(position.way, fn).some(catches)) return edit.statement(keyword);
    const taken = edit.text(fn.body);
    this.label ??= ['repetitions', 'elements', 'recursion'].find(name => !taken.includes(`${name}:`));
    return edit.statement(`${keyword} ${this.label}`);
  }

  private lines(steps: readonly Step[], position: Position): string[] {
    return steps.flatMap(step => this.step(step, position));
  }

  private step(step: Step, position: Position): string[] {
    const { turn, strategy } = this;
    const { edit, substitutes } = turn;
    switch (step.kind) {
      case 'note':
        return [step.text];
      case 'throw':
        return [edit.text(step.node, substitutes)];
      case 'run': {
        const text = edit.text(step.node, substitutes);
        if (step.name !== undefined)
          return [
            edit.statement(`const ${step.name} = ${edit.operand(step.node, Precedence.assignment, substitutes)}`),
          ];
        const isStatement = /Statement$|Declaration$/.test(step.node.type);
        return [turn.preludes.get(step.node) ?? '', isStatement ? this.guarded(text) : edit.statement(text)].filter(
          line => line !== '',
        );
      }
      case 'nested': {
        const replaced = new Map(substitutes);
        for (const [way, steps] of step.ways) {
          const lines = this.lines(steps, { at: 'nested', way });
          const isBare = siblingsOf(way)
            ? !lines.some(line => line.startsWith('const '))
            : lines.length === 1 && !/^(?:if|\/)/.test(lines[0]!);
          replaced.set(way, isBare ? lines.join('\n') : edit.block(lines));
        }
        return [edit.text(step.node, replaced)];
      }
      case 'defer':
        return strategy.defer(step.frame);
      case 'recur':
        return [
          ...this.endGuard,
          ...this.next.assignmentsFor(step.call),
          ...(position.at === 'nested' ? [this.jump('continue', position)] : []),
        ];
      case 'exit':
        return [
          ...strategy.exit(step, position.at === 'after'),
          ...(strategy.breaks && position.at !== 'after' ? [this.jump('break', position)] : []),
        ];
      case 'branch':
        return this.branch(step, position);
    }
  }

  /** Without semicolons, a statement that starts with a bracket would continue the line above it. */
  private guarded(statement: string): string {
    const { edit } = this.turn;
    const bare = edit.conventions.semicolon === '' ? statement.replace(/\n\s*;$/, '') : statement;
    return edit.conventions.semicolon === '' && /^[([`]/.test(bare) ? `;${bare}` : bare;
  }

  private branch({ test, then, otherwise }: Step & { kind: 'branch' }, position: Position): string[] {
    const { edit, substitutes } = this.turn;
    const [condition, negation] = [test.text(substitutes), test.negation(substitutes)];
    const [first, second] = [this.lines(then, position), this.lines(otherwise, position)];
    const fallsThrough = (steps: readonly Step[]) => position.at === 'body' && recurs(steps);
    if (!fallsThrough(then)) return [edit.compound(`if (${condition})`, first), ...second];
    const size = (lines: readonly string[]) => lines.join('\n').split('\n').length;
    if (!fallsThrough(otherwise) && size(second) > size(first) + 2)
      return [edit.compound(`if (${condition})`, [...first, edit.statement('continue')]), ...second];
    if (!fallsThrough(otherwise)) return [edit.compound(`if (${negation})`, second), ...first];
    // What both sides end with is written once, unless it uses a name that they declare.
    const declared = [...first, ...second]
      .filter(line => /^(?:const|let|class|function)\b/.test(line))
      .flatMap(line => line.split('=')[0]!.match(/[\p{ID_Continue}$]+/gu)!);
    const isShared = (line: string | undefined) =>
      line !== undefined &&
      line === second.at(-1) &&
      !line.match(/[\p{ID_Continue}$]+/gu)?.some(word => declared.includes(word));
    const shared: string[] = [];
    while (first.length + second.length > 2 && isShared(first.at(-1))) {
      shared.push(first.pop()!);
      second.pop();
    }
    return [edit.branch(condition, negation, first, second), ...shared.reverse()];
  }
}
