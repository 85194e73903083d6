// What a frame needs from its turn, and how the frame reads once those values have been put aside.
import { testAt } from '../../flow/narrowing.ts';
import { mentionsIn } from '../../flow/stability.ts';
import { linkReadAt } from '../../lists/links.ts';
import { shapeOf } from '../../lists/shapes/values.ts';
import { callOf, consumerOf, isFunction, isWritten, keyName, unwrap, type Node } from '../../syntax/ast.ts';
import { refuse } from '../../syntax/edit.ts';
import { camelCase, wordFor } from '../../syntax/names.ts';
import { Precedence } from '../../syntax/precedence.ts';
import type { Substitute } from '../../syntax/printer.ts';
import { isPath } from '../../syntax/same.ts';
import { isReassigned, readsOf, referencedBy, rootOf, variableOf, type Variable } from '../../syntax/scope.ts';
import { ancestorsBelow, childrenOf, contains, descendants, functionAround } from '../../syntax/tree.ts';
import { isExpectedToFit, isWidenedByPush, pinnedLiterals } from '../keep-types.ts';
import type { Frame } from './steps.ts';
import type { Turn } from './turn.ts';

export interface Slot {
  /** The value, as it is read on the way down. */
  text: string;
  /** A name for it. A local of the turn may keep its own. */
  wish: string | undefined;
  isLocal: boolean;
  isWritten: boolean;
  /** Whether it keeps its type only as the field of a record. */
  isWidened: boolean;
}

export interface Saved {
  slots: Slot[];
  /** How the frame's code reads when the slots have these names. */
  substitutes(names: readonly string[]): Map<Node, Substitute>;
}

/** The operands that are evaluated before the hole, in order. */
function earlierOperands({ code, hole }: Frame): Node[] {
  const top = Array.isArray(code) ? code[0]! : code;
  const path = top === hole ? [] : [top, ...ancestorsBelow(hole, top).reverse()];
  return path.flatMap(outer =>
    outer.type === 'VariableDeclarator'
      ? []
      : childrenOf(outer).filter(child => child.range[1] <= hole.range[0] && !child.type.startsWith('TSType')),
  );
}

/** Whether the loop declares a variable anew on each turn, as it does the names in a parameter's pattern. */
function isDeclaredInTurn({ defs: [definition], identifiers: [binding] }: Variable): boolean {
  if (definition?.type === 'Parameter')
    return binding!.parent.type === 'Property' || binding!.parent.type === 'ArrayPattern';
  return definition?.parent?.type !== 'VariableDeclaration' || definition.parent.kind !== 'var';
}

function isUsedAsObject(node: Node): boolean {
  const variable = variableOf(node);
  return (variable ? readsOf(variable) : [node]).some(read => {
    const parent = consumerOf(read);
    return (
      parent.type === 'SpreadElement' ||
      (parent.type === 'MemberExpression' && !parent.computed && !callOf(parent) && keyName(parent) !== 'length')
    );
  });
}

/** A name for the value that a parameter had on some turn. */
function savedName({ carried }: Turn, variable: Variable): string {
  const [walked, another] = carried.filter(({ args }) =>
    [...args.values()].some(argument => argument && linkReadAt(argument)),
  );
  if (walked?.variable !== variable || another) return camelCase('earlier', variable.name);
  return variable.name === 'node' ? 'visited' : 'node';
}

export function savedValues(turn: Turn, frame: Frame): Saved {
  const { edit, fn, substitutes } = turn;
  const code = [frame.code].flat();
  const slots: Slot[] = [];
  const uses = new Map<Node, number>();
  const keys = new Map<unknown, number>();
  const save = (node: Node | undefined, key: unknown, slot: Pick<Slot, 'text' | 'wish'> & Partial<Slot>): number => {
    if (!keys.has(key)) keys.set(key, slots.push({ isLocal: false, isWritten: false, isWidened: false, ...slot }) - 1);
    if (node) uses.set(node, keys.get(key)!);
    if (node && !isUsedAsObject(node) && isExpectedToFit(node) && isWidenedByPush(edit, shapeOf(node)))
      slots[keys.get(key)!]!.isWidened = true;
    return keys.get(key)!;
  };
  const isOfTurn = (variable: Variable) =>
    variable.identifiers.some(
      binding => contains(fn, binding) && binding !== fn.id && !code.some(part => contains(part, binding)),
    ) &&
    (variable.defs[0]?.type !== 'Parameter' ||
      isReassigned(variable) ||
      turn.carried.some(each => each.variable === variable) ||
      (variable.identifiers[0]!.parent !== fn && variable.identifiers[0]!.parent.type !== 'AssignmentPattern'));

  const pending = earlierOperands(frame).reverse();
  for (let operand = pending.pop(); operand; operand = pending.pop()) {
    const node = unwrap(operand);
    const parent = consumerOf(operand);
    const isReference =
      node.type === 'MemberExpression' &&
      (isWritten(node) || (parent.type === 'CallExpression' && parent.callee === operand));
    const variable = variableOf(node);
    if (node.type === 'SpreadElement') {
      const text = edit.operand(node.argument, Precedence.assignment, substitutes);
      save(node.argument, node, {
        text: node.parent.type === 'ObjectExpression' ? `{ ...${text} }` : `[...${text}]`,
        wish: node.parent.type === 'ObjectExpression' ? 'fields' : 'items',
      });
    } else if (
      isReference ||
      node.type === 'Property' ||
      node.type === 'ObjectExpression' ||
      node.type === 'ArrayExpression'
    ) {
      const isKey = (child: Node) =>
        'computed' in node && !node.computed && child === ('key' in node ? node.key : node.property);
      for (const child of childrenOf(node)
        .filter(each => !isKey(each))
        .reverse())
        pending.push(child);
    } else if (
      variable
        ? isReassigned(variable) && !isWritten(node)
        : !isFunction(node) &&
          !/^(?:Literal|TemplateElement|Identifier|ThisExpression|PrivateIdentifier)$/.test(node.type)
    ) {
      if (node.type.startsWith('JSX')) refuse();
      const wish =
        (parent.type === 'Property' ? keyName(parent) : undefined) ??
        (node.type === 'CallExpression' ? undefined : wordFor(node));
      save(operand, operand, {
        text: edit.operand(operand, Precedence.assignment, new Map([...substitutes, ...pinnedLiterals(edit, operand)])),
        wish: node.type === 'MemberExpression' && node.computed ? 'item' : wish,
      });
    }
  }

  const windows: [Turn['carried'][number], number, number][] = [];
  for (const node of code.flatMap(part =>
    part === frame.hole
      ? []
      : descendants(part, inner => inner !== frame.hole && !uses.has(inner) && !isWindowed(inner)),
  )) {
    if (node === frame.hole || uses.has(node)) continue;
    const windowed = isWindowed(node);
    const variable = referencedBy(node);
    if (windowed?.window?.needsCopy === false && !node.type.endsWith('Declaration'))
      save(node, edit.text(node, substitutes), {
        text: edit.operand(node, Precedence.assignment, substitutes),
        wish: 'item',
      });
    else if (windowed?.window)
      windows.push([
        windowed,
        save(undefined, windowed, { text: windowed.window.array, wish: 'array' }),
        save(undefined, windowed.window, { text: windowed.window.index, wish: 'position' }),
      ]);
    else if (node.type === 'ThisExpression' && substitutes.has(node))
      save(node, 'this', { text: edit.text(node, substitutes), wish: 'visited' });
    else if (variable && isOfTurn(variable)) {
      if (isReassigned(variable) && readsOf(variable).some(read => functionAround(read) !== fn)) refuse();
      const isLocal = isDeclaredInTurn(variable);
      const slot =
        slots[
          save(node, variable, {
            text: edit.text(node, substitutes),
            wish: isLocal ? variable.name : savedName(turn, variable),
            isLocal,
          })
        ]!;
      slot.isWritten ||= isWritten(node);
    }
  }

  function isWindowed(node: Node) {
    return substitutes.has(node)
      ? turn.carried.find(({ window }) => window?.replacements('', '').some(([replaced]) => replaced === node))
      : undefined;
  }

  const asserted = edit.isTypeScript ? lostNarrowings(turn, frame, uses) : [];
  return {
    slots,
    substitutes(names) {
      const result = new Map<Node, Substitute>([...uses].map(([node, slot]) => [node, names[slot]!]));
      for (const [{ window }, array, index] of windows)
        for (const [node, text] of window!.replacements(names[array]!, names[index]!))
          if (!result.has(node)) result.set(node, text);
      for (const node of asserted) result.set(node, `${edit.text(node, result)}!`);
      return result;
    },
  };
}

/** The paths in a frame that a test on the way down showed to be present. Away from that test they need a `!`. */
function lostNarrowings({ edit, fn }: Turn, { code, hole }: Frame, saved: ReadonlyMap<Node, number>): Node[] {
  const paths = [code]
    .flat()
    .flatMap(part => descendants(part, node => node !== hole && !saved.has(node)))
    .filter(node => {
      const isWhole = node.type === 'MemberExpression' || referencedBy(node)?.defs[0]?.type === 'Parameter';
      return (
        isWhole &&
        isPath(node) &&
        !saved.has(node) &&
        !isWritten(node) &&
        !contains(hole, node) &&
        (rootOf(node) !== node || variableOf(node)?.defs[0]?.node === fn)
      );
    });
  return paths.reverse().filter(path => {
    const tests = mentionsIn(path, fn.body)
      .filter(mention => mention.range[1] <= hole.range[1] && mention !== path)
      .map(testAt);
    if (tests.includes('type')) edit.provided('the work on the way back compiles without the tests on the way down');
    return tests.includes('presence') && path.parent?.type !== 'TSNonNullExpression' && testAt(path) === undefined;
  });
}
