// An array that is built out of another and some more elements. A loop pushes those, and so copies nothing.
import { namesItself } from '../../flow/call-graph.ts';
import { isPure } from '../../flow/effects.ts';
import { equalsItsCopy } from '../../flow/freshness.ts';
import { knownCallAt } from '../../lists/operations.ts';
import {
  annotationOf,
  bindingOf,
  calledName,
  callOf,
  consumerOf,
  isLoop,
  isOptional,
  methodCall,
  methodOn,
  parametersOf,
  unwrap,
  wrapped,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { fileOf, quoted } from '../../syntax/file.ts';
import { deeper } from '../../syntax/memo.ts';
import { camelCase, wordFor } from '../../syntax/names.ts';
import { builtInCalled, readsOf, reassignmentsOf, variableOf } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { closest, contains, ownNodes } from '../../syntax/tree.ts';
import type { Code } from '../../text/printer.ts';
import { COPIERS } from '../../values/built-ins.ts';
import { calleeOf } from '../../values/definitions.ts';
import { returnedBy, shapeOf } from '../../values/shape-of.ts';
import { elementOf, is, PRIMITIVES } from '../../values/shape.ts';
import { declareName } from '../bindings.ts';
import { js, source } from '../code.ts';
import { refuse } from '../draft.ts';
import { checkPresent } from '../evaluate.ts';
import { takesExpectedType } from '../in-place/types.ts';
import { compound, statement, type Statement } from '../statement-code.ts';
import { checkPlainArray } from '../types/array-type.ts';
import { checkCopyType } from '../types/element-type.ts';
import { checkPartsApart } from '../types/mixed-parts.ts';
import { singularOf } from '../words.ts';
import { type Cursor } from './cursors.ts';
import { finalValuesIn, jumpsIn } from './paths.ts';
import { readsAny, variablesOf, type Site, type Slot } from './slots.ts';

export interface Addition {
  /** A `chunk` is an operand of `concat`, which is flattened if it is an array. */
  kind: 'item' | 'spread' | 'chunk';
  node: Node;
}

export interface Growth {
  /** The mention of the array that is added to. */
  base: Node;
  additions: Addition[];
  isInFront: boolean;
  usesConcat: boolean;
}

function partsOf(array: Of<'ArrayExpression'>): Addition[] | undefined {
  if (array.elements.includes(null)) return undefined;
  return array.elements.map(each =>
    each!.type === 'SpreadElement' ? { kind: 'spread', node: each!.argument } : { kind: 'item', node: each! },
  );
}

function operandParts(node: Node): Addition[] {
  const isSingle = is(shapeOf(node), ...PRIMITIVES);
  return (node.type === 'ArrayExpression' ? partsOf(node) : undefined) ?? [{ kind: isSingle ? 'item' : 'chunk', node }];
}

/** Reads `[x, ...base]`, `[...base, x]`, `[x].concat(base)` and `base.concat(x)`. */
export function growthAt(expression: Node, isBase: (node: Node) => boolean): Growth | undefined {
  const node = unwrap(expression);
  const method = methodCall(node);
  const usesConcat =
    method?.name === 'concat' && !isOptional(node) && method.args.every(({ type }) => type !== 'SpreadElement');
  if (usesConcat && !isBase(method.receiver) && !is(shapeOf(method.receiver), 'array')) return undefined;
  const operands = usesConcat ? [method.receiver, ...method.args] : [];
  const parts =
    node.type === 'ArrayExpression'
      ? partsOf(node)
      : operands.flatMap(each => (isBase(each) ? { kind: 'chunk' as const, node: each } : operandParts(each)));
  const [base, another] = parts?.filter(part => isBase(part.node)) ?? [];
  if (!parts || !base || another || base.kind === 'item' || parts.length < 2) return undefined;
  if (base !== parts[0] && base !== parts.at(-1)) return undefined;
  return { base: base.node, additions: parts.filter(part => part !== base), isInFront: base !== parts[0], usesConcat };
}

/** The statements that push each addition in turn. */
export function pushesOf({ draft, fn, substitutes }: Site, target: Code, additions: readonly Addition[]): Statement[] {
  const code = ({ node }: Addition) => source(node, substitutes);
  if (fn.returnType) checkPartsApart(draft, additions, elementOf(returnedBy(fn)));
  if (additions.every(({ kind }) => kind === 'item')) return [statement`${target}.push(${additions.map(code)})`];
  const chunk = additions.findIndex(({ kind }) => kind === 'chunk');
  if (chunk >= 0 && !additions.slice(chunk + 1).every(({ node }) => isPure(node)))
    refuse('`concat` reads its parts last');
  return additions.map(addition => {
    if (addition.kind === 'item') return statement`${target}.push(${code(addition)})`;
    if (addition.kind === 'chunk' && !is(shapeOf(addition.node), 'array'))
      draft.assumes('array', quoted(addition.node, 'each part'));
    if (addition.kind === 'chunk') checkPresent(draft, addition.node, 'each part');
    if (draft.isTypeScript && takesExpectedType(addition.node, undefined))
      draft.provided(`${quoted(addition.node, 'each part')} keeps its type in its new place`);
    // Not push(...items): that throws once items outgrow the argument limit.
    const item = declareName(draft, fn.body, singularOf(wordFor(addition.node)), 'item', 'element', 'each');
    return compound(js`for (const ${item} of ${code(addition)})`, [statement`${target}.push(${item})`]);
  });
}

/** Whether the code around a value copies it or walks it, which a loop would still do on every iteration. */
export function isTraversed(value: Node): boolean {
  const parent = consumerOf(value);
  if (is(shapeOf(value), ...PRIMITIVES)) return false;
  if (parent.type === 'SpreadElement' || parent.type === 'ForOfStatement') return true;
  const name = methodOn(value)?.name ?? '';
  if (COPIERS.has(name) || /^(?:append|unshift|reverse|includes|indexOf)$/.test(name)) return true;
  if (name && surveyOf(fileOf(value)).selfCalls.some(call => calledName(call) === name)) return true;
  if (parent.type === 'NewExpression') return /^(?:Set|Map)$/.test(builtInCalled(parent) ?? '');
  if (parent.type !== 'CallExpression' || callOf(value)) return false;
  const position = parent.arguments.indexOf(wrapped(value) as never);
  const callee = calleeOf(parent.callee);
  const known = knownCallAt(parent);
  if (known) return known.operation.linear === true && known.list === wrapped(value);
  if (!callee)
    return (
      methodCall(parent)?.name === 'concat' ||
      (position === 0 && /^(?:append|concat|assign)$/.test(calledName(parent) ?? ''))
    );
  const parameter = variableOf(bindingOf(parametersOf(callee)[position] ?? callee));
  const repeats = ownNodes(callee.body).some(node => node.type === 'CallExpression' && namesItself(node, callee));
  const isLookedInto = (read: Node) => {
    const use = consumerOf(read);
    return use.type === 'MemberExpression' || (use.type === 'CallExpression' && !namesItself(use, callee));
  };
  const startsCursor = (read: Node) => {
    const use = consumerOf(read);
    return use.type === 'VariableDeclarator' && use.parent.kind !== 'const' && ownNodes(callee.body).some(isLoop);
  };
  if (!parameter) return false;
  if (reassignmentsOf(parameter).some(write => closest(write, isLoop))) return true;
  return readsOf(parameter).some(read =>
    repeats ? isLookedInto(read) : startsCursor(read) || deeper(true, () => isTraversed(read)),
  );
}

/** The array that takes the place of an accumulator which each call copies. Undefined if no call does. */
export function grownCursorFor(site: Site, slot: Slot): Cursor | undefined {
  const { draft, fn, root, substitutes } = site;
  const variables = variablesOf(slot);
  const reads = variables.flatMap(readsOf);
  const given = [...slot.given.values()];
  if (!reads.some(read => given.some(argument => readsAny(argument, [read])) && isTraversed(read))) return undefined;
  const isBase = (node: Node) => variables.includes(variableOf(node)!);
  const growths = given.map(
    argument => (argument && growthAt(argument, isBase)) ?? refuse('the accumulator is still copied'),
  );
  const { isInFront } = growths[0]!;
  const isPlain = ({ additions }: Growth) => !isInFront || (additions.length === 1 && additions[0]!.kind === 'item');
  if (growths.some(growth => growth.isInFront !== isInFront || !isPlain(growth))) refuse();
  const results = finalValuesIn(root);
  const position = parametersOf(fn).indexOf(slot.parameters[0]!);
  const isPassedOn = (read: Node) => jumpsIn(root).some(({ call }) => call.arguments[position] === read);
  const others = reads.filter(read => !growths.some(({ base }) => base === read) && !isPassedOn(read));
  const isAtTheEnd = (read: Node) => results.some(result => (isInFront ? result === read : contains(result, read)));
  if (!others.every(isAtTheEnd)) refuse('the accumulator is read on the way');
  const isNew = slot.starts?.every(start => equalsItsCopy(start) && is(shapeOf(start), 'array')) === true;
  if (!isNew) draft.differs(`returns a copy of \`${variables[0]!.name}\` even when nothing is added to it`);
  const shape = shapeOf(growths[0]!.base);
  if (!isNew && !is(shape, 'array')) {
    if (shape.some(({ kind }) => kind === 'string')) refuse('the accumulator may be a string');
    draft.assumes('array', `\`${variables[0]!.name}\``);
  }
  const isOneOfSeveral = others.some(read => /^(?:ArrayExpression|Property)$/.test(read.parent.type));
  const type = annotationOf(bindingOf(slot.parameters[0]!));
  checkPlainArray(draft, type);
  checkCopyType(draft, others);
  if (draft.isTypeScript && !type)
    draft.provided(`the type of \`${variables[0]!.name}\` allows any array of its elements`);
  const name = declareName(draft, fn.body, isOneOfSeveral ? undefined : 'result', camelCase('all', variables[0]!.name));
  for (const read of others) substitutes.set(read, isInFront ? js`${name}.reverse()` : name);
  const cursor: Cursor = {
    name,
    start: isInFront ? js`[...${variables[0]!}].reverse()` : js`[...${variables[0]!}]`,
    isGrown: true,
    leads: false,
    reads: [],
    updateAt(call) {
      const argument = slot.given.get(call);
      return (
        argument && { cursor, argument, statements: pushesOf(site, name, growths[given.indexOf(argument)]!.additions) }
      );
    },
  };
  return cursor;
}
