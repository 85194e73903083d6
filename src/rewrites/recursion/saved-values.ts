// What a frame needs from its turn, and how the frame reads once those values have been put aside.
import { parameterNamed } from '../../flow/arguments.ts';
import { testAt } from '../../flow/narrowing.ts';
import { mentionsIn } from '../../flow/stability.ts';
import { Edit, refuse } from '../../legacy/edit.ts';
import { isExpectedToFit, isWidenedByPush, pinnedLiterals } from '../../legacy/keep-types.ts';
import type { Substitute } from '../../legacy/printer.ts';
import { linkReadAt } from '../../lists/links.ts';
import { callOf, consumerOf, isFunction, isWritten, keyName, unwrap, type Node } from '../../syntax/ast.ts';
import { camelCase, wordFor } from '../../syntax/names.ts';
import { isPath } from '../../syntax/same.ts';
import { isReassigned, readsOf, referencedBy, rootOf, variableOf, type Variable } from '../../syntax/scope.ts';
import { ancestorsBelow, childrenOf, contains, descendants, functionAround } from '../../syntax/tree.ts';
import { Precedence } from '../../text/precedence.ts';
import type { Frame } from './steps.ts';
import { Turn } from './turn.ts';
import type { Window } from './windows.ts';

export interface Slot {
  /** The value, as it is read on the way down. */
  text: string;
  /** A name for it. A local of the iteration may keep its own. */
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

/** Whether the loop declares a variable anew on each iteration, as it does the names in a parameter's pattern. */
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

/** The slots of one frame, and the nodes that read each. */
class Slots {
  readonly all: Slot[] = [];
  readonly uses = new Map<Node, number>();
  private readonly keys = new Map<unknown, number>();

  constructor(private readonly edit: Edit) {}

  /** Gives the position of the slot, which all the values with that key share. */
  save(node: Node | undefined, key: unknown, slot: Pick<Slot, 'text' | 'wish'> & Partial<Slot>): number {
    const position =
      this.keys.get(key) ?? this.all.push({ isLocal: false, isWritten: false, isWidened: false, ...slot }) - 1;
    this.keys.set(key, position);
    if (!node) return position;
    this.uses.set(node, position);
    const saved = this.all[position]!;
    saved.isWritten ||= isWritten(node);
    saved.isWidened ||= !isUsedAsObject(node) && isExpectedToFit(node) && isWidenedByPush(this.edit, node);
    return position;
  }
}

/** Saves what was evaluated before the recursive call. Literals and references are taken apart, and only their parts saved. */
function saveEarlierOperands({ edit, substitutes }: Turn, frame: Frame, slots: Slots): void {
  const pending = earlierOperands(frame).reverse();
  for (let operand = pending.pop(); operand; operand = pending.pop()) {
    const [node, parent] = [unwrap(operand), consumerOf(operand)];
    const isReference =
      node.type === 'MemberExpression' &&
      (isWritten(node) || (parent.type === 'CallExpression' && parent.callee === operand));
    const variable = variableOf(node);
    const isFixed = variable
      ? !isReassigned(variable) || isWritten(node)
      : isFunction(node) || /^(?:Literal|TemplateElement|Identifier|ThisExpression|PrivateIdentifier)$/.test(node.type);
    if (node.type === 'SpreadElement') {
      const text = edit.operand(node.argument, Precedence.assignment, substitutes);
      const isOfObject = node.parent.type === 'ObjectExpression';
      slots.save(
        node.argument,
        node,
        isOfObject ? { text: `{ ...${text} }`, wish: 'fields' } : { text: `[...${text}]`, wish: 'items' },
      );
    } else if (
      isReference ||
      node.type === 'Property' ||
      node.type === 'ObjectExpression' ||
      node.type === 'ArrayExpression'
    ) {
      const key = 'computed' in node && !node.computed ? ('key' in node ? node.key : node.property) : undefined;
      for (const child of childrenOf(node).reverse()) if (child !== key) pending.push(child);
    } else if (!isFixed) {
      if (node.type.startsWith('JSX')) refuse();
      const wish =
        (parent.type === 'Property' ? keyName(parent) : undefined) ??
        (node.type === 'CallExpression' ? undefined : wordFor(node));
      slots.save(operand, operand, {
        text: edit.operand(operand, Precedence.assignment, new Map([...substitutes, ...pinnedLiterals(edit, operand)])),
        wish: node.type === 'MemberExpression' && node.computed ? 'item' : wish,
      });
    }
  }
}

/** Whether a variable that a frame reads has another value on each iteration. */
function isOfTurn({ fn, carried }: Turn, code: readonly Node[], variable: Variable): boolean {
  const isOutsideFrame = (binding: Node) =>
    contains(fn, binding) && binding !== fn.id && !code.some(part => contains(part, binding));
  const isPassedOn =
    variable.defs[0]?.type === 'Parameter' &&
    parameterNamed(variable.identifiers[0]!) !== undefined &&
    !isReassigned(variable) &&
    !carried.some(each => each.variable === variable);
  return variable.identifiers.some(isOutsideFrame) && !isPassedOn;
}

/** A window that a frame reads on the way back, with the slots of its array and its index. */
type SavedWindow = [Window, number, number];

/** Saves the iteration's variables that the frame reads after the call. */
function saveLaterReads(turn: Turn, { code, hole }: Frame, slots: Slots): SavedWindow[] {
  const { edit, fn, carried, substitutes } = turn;
  const parts = [code].flat();
  const windowAt = (node: Node) =>
    substitutes.has(node)
      ? carried.find(({ window }) => window?.replacements('', '').some(([replaced]) => replaced === node))?.window
      : undefined;
  const isWhole = (node: Node) => node === hole || slots.uses.has(node);
  const nodes = parts.flatMap(part =>
    part === hole ? [] : descendants(part, inner => !isWhole(inner) && !windowAt(inner)),
  );
  const windows: SavedWindow[] = [];
  for (const node of nodes.filter(each => !isWhole(each))) {
    const [window, variable] = [windowAt(node), referencedBy(node)];
    const text = () => edit.operand(node, Precedence.assignment, substitutes);
    if (window?.needsCopy === false && !node.type.endsWith('Declaration'))
      slots.save(node, text(), { text: text(), wish: 'item' });
    else if (window) {
      const array = slots.save(undefined, `array ${window.index}`, { text: window.array, wish: 'array' });
      windows.push([window, array, slots.save(undefined, window, { text: window.index, wish: 'position' })]);
    } else if (node.type === 'ThisExpression' && substitutes.has(node))
      slots.save(node, 'this', { text: text(), wish: 'visited' });
    else if (variable && isOfTurn(turn, parts, variable)) {
      if (isReassigned(variable) && readsOf(variable).some(read => functionAround(read) !== fn)) refuse();
      const isLocal = isDeclaredInTurn(variable);
      slots.save(node, variable, { text: text(), wish: isLocal ? variable.name : savedName(turn, variable), isLocal });
    }
  }
  return windows;
}

export function savedValues(turn: Turn, frame: Frame): Saved {
  const { edit } = turn;
  const slots = new Slots(edit);
  saveEarlierOperands(turn, frame, slots);
  const windows = saveLaterReads(turn, frame, slots);
  const asserted = edit.isTypeScript ? lostNarrowings(turn, frame, slots.uses) : [];
  return {
    slots: slots.all,
    substitutes(names) {
      const result = new Map<Node, Substitute>([...slots.uses].map(([node, slot]) => [node, names[slot]!]));
      for (const [window, array, index] of windows)
        for (const [node, text] of window.replacements(names[array]!, names[index]!))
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
