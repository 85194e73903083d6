// The assignments that take the place of a recursive call.
import { commute } from '../../flow/effects.ts';
import { stepBy } from '../../legacy/cursor.ts';
import { numberOf, type Call, type Node } from '../../syntax/ast.ts';
import { camelCase } from '../../syntax/names.ts';
import { isPath } from '../../syntax/same.ts';
import { isReassigned, rootOf, variableOf } from '../../syntax/scope.ts';
import { contains } from '../../syntax/tree.ts';
import { Precedence } from '../../text/precedence.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { mayDefault, Turn, type Carried } from './turn.ts';

export class NextTurn {
  private readonly temporaries = new Map<Carried, string>();

  constructor(private readonly turn: Turn) {}

  private orDefault(each: Carried, argument: Node | undefined, text: string): string {
    return mayDefault(each, argument)
      ? `${text} === undefined ? ${this.turn.edit.operand(each.fallback!)} : ${text}`
      : text;
  }

  private valueFor({ fallback }: Carried, argument: Node | undefined): string {
    const { edit, substitutes } = this.turn;
    if (!argument) return fallback ? edit.operand(fallback) : 'undefined';
    return argument.type === 'SpreadElement'
      ? `[${edit.text(argument, substitutes)}]`
      : edit.operand(argument, Precedence.assignment, substitutes);
  }

  private checkTypes({ type }: Carried, argument: Node | undefined): void {
    const other =
      argument && this.turn.carried.find(({ variable }) => variable && variable === variableOf(rootOf(argument)));
    const isBare = this.turn.fn.typeParameters?.params.some(({ name }) => name.name === type) === true;
    if (isBare && argument && /^(?:Literal|(?:Array|Object|Binary|New|ArrowFunction)Expression)$/.test(argument.type))
      this.turn.edit.provided('the arguments have the types of the parameters');
    const isGeneric = (this.turn.fn.typeParameters?.params.length ?? 0) > 1;
    if (
      isGeneric &&
      other &&
      other.type !== type &&
      isPath(argument) &&
      /^\w+</.exec(other.type ?? '')?.[0] === /^\w+</.exec(type ?? '')?.[0]
    )
      this.turn.edit.provided('the arguments have the types of the parameters');
  }

  /** The assignments that start the next iteration. They happen at once, as far as the arguments can tell. */
  assignmentsFor(call: Call): string[] {
    const { edit } = this.turn;
    const isUnchanged = ({ variable, args, fallback }: Carried) => {
      const argument = args.get(call);
      return variable
        ? variableOf(argument) === variable && !(fallback && isReassigned(variable))
        : argument?.type === 'ThisExpression';
    };
    const pending = this.turn.carried.filter(each => !isUnchanged(each));
    const [statements, last]: [string[], string[]] = [[], []];
    /** How many assignments in a row have been put off. Once all have, they form a cycle. */
    let postponed = 0;
    for (let each = pending.shift(); each; each = pending.shift()) {
      const argument = each.args.get(call);
      const others = pending.filter(({ window }) => !window).flatMap(({ args }) => args.get(call) ?? []);
      if (each.window) {
        const [copy, step] = [this.turn.copiesInCall.get(each.window), each.window.steps.get(call)!];
        if (copy !== undefined) statements.push(copy);
        if (step !== 0) last.push(stepBy(edit, each.window.index, step));
        continue;
      }
      if (
        argument?.type === 'UpdateExpression' &&
        argument.prefix &&
        each.variable &&
        variableOf(argument.argument) === each.variable
      ) {
        statements.push(edit.statement(edit.text(argument, this.turn.substitutes)));
        continue;
      }
      this.checkTypes(each, argument);
      const isNeeded = each.reads.some(read => others.some(other => contains(other, read)));
      const isInCycle = (other: Carried) =>
        other.reads.some(read => argument && contains(argument, read)) &&
        each.reads.some(read => contains(other.args.get(call) ?? call.callee, read));
      const canWait =
        postponed <= pending.length &&
        !pending.some(isInCycle) &&
        (!argument || others.every(other => commute(argument, other)));
      postponed = isNeeded && canWait ? postponed + 1 : 0;
      if (isNeeded && canWait) pending.push(each);
      else if (isNeeded || (mayDefault(each, argument) && !isPath(argument!))) {
        const name = this.temporaries.get(each) ?? edit.declareName(this.turn.fn.body, camelCase('next', each.name));
        this.temporaries.set(each, name);
        const type =
          each.type !== undefined && argument && (!isPath(argument) || !each.variable) && !mayDefault(each, argument)
            ? `: ${each.type}`
            : '';
        statements.push(edit.statement(`const ${name}${type} = ${this.valueFor(each, argument)}`));
        last.push(edit.statement(`${each.name} = ${this.orDefault(each, argument, name)}`));
      } else
        statements.push(this.assignment(each, this.orDefault(each, argument, this.valueFor(each, argument)), argument));
    }
    return [...statements, ...last];
  }

  private assignment({ name, variable }: Carried, value: string, argument: Node | undefined): string {
    const isCompound =
      argument?.type === 'BinaryExpression' &&
      /^[-+*]$/.test(argument.operator) &&
      variable &&
      variableOf(argument.left) === variable &&
      value.startsWith(`${name} `);
    if (!isCompound) return this.turn.edit.statement(`${name} = ${value}`);
    if (argument.operator !== '*' && numberOf(argument.right) === 1 && is(shapeOf(argument.left), 'number'))
      return this.turn.edit.statement(name + argument.operator.repeat(2));
    return this.turn.edit.statement(
      `${name} ${argument.operator}= ${this.turn.edit.operand(argument.right, Precedence.assignment, this.turn.substitutes)}`,
    );
  }
}
