// The effects of a piece of code, with those of the functions that it calls.
import { importedNode } from '../project/exports.ts';
import {
  consumerOf,
  isFunction,
  isLoop,
  isPropertyName,
  keyName,
  methodOn,
  type FunctionNode,
  type Member,
  type Node,
} from '../syntax/ast.ts';
import { fileOf, isComponent } from '../syntax/file.ts';
import { deeper, memo, memoRecursive } from '../syntax/memo.ts';
import {
  constantOf,
  homeOf,
  isPublic,
  isReassigned,
  readsOf,
  reassignmentsOf,
  resolved,
  scopeAt,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { ancestorsBelow, contains, functionAround, statementAround } from '../syntax/tree.ts';
import { STANDARD_GLOBALS } from '../values/built-ins.ts';
import { mayReturnAnother } from '../values/definitions.ts';
import { shapeOf } from '../values/shape-of.ts';
import { is, present, PRIMITIVES } from '../values/shape.ts';
import { callbackLoopOf, runsOnTheSpot } from './callback-loops.ts';
import { actionsOf, calling, evaluatedIn, type Action } from './effects/actions.ts';
import {
  ANY_FIELD,
  areNone,
  changesNothing,
  merge,
  noEffects,
  OPAQUE,
  VISIBLE,
  type Effects,
} from './effects/record.ts';
import { mayFailVariously, mayThrow } from './effects/throwing.ts';
import { runsInPlace } from './place.ts';

export { changesNothing, evaluatedIn, mayThrow, type Effects };

/** Past this many, what is changed is no longer listed, so that a long chain of calls stays linear. */
const MOST_LISTED = 32;

/** Whether a value was made during this run of the function, so that changing it is nobody else's business. */
export function isMadeIn(fn: FunctionNode, value: Node): boolean {
  const made = resolved(value);
  const isConstruction =
    made.type === 'ThisExpression' &&
    functionAround(made) === fn &&
    fn.parent.type === 'MethodDefinition' &&
    fn.parent.kind === 'constructor';
  const isOwn = (node: Node) => fileOf(node) === fileOf(fn) && contains(fn, node);
  if (made.type === 'NewExpression') return isOwn(made) && !mayReturnAnother(made.callee);
  return isConstruction || (isOwn(made) && /^(?:Array|Object)Expression$/.test(made.type));
}

/** The first read that passes or stores a variable's value. */
export const firstHandOver = memo((variable: Variable) =>
  readsOf(variable).find(
    read => !/^(?:(?:Member|Binary|Unary)Expression|SpreadElement|\w+Statement)$/.test(consumerOf(read).type),
  ),
);

/** Whether a variable's object has been passed or stored by the end of this read's statement, so that other code may hold it. */
function isHandedOnBefore(read: Node): boolean {
  const variable = variableOf(read);
  if (!variable) return false;
  const first = firstHandOver(variable);
  const isRepeated = () =>
    ancestorsBelow(read, variable.scope.block).some(
      outer => (isLoop(outer) || isFunction(outer)) && contains(outer, first!),
    );
  return (
    (first !== undefined && (first.range[0] < statementAround(read).range[1] || isRepeated())) ||
    variableOf(constantOf(read)) !== undefined ||
    isUsedOutOfOrder(variable)
  );
}

/** Whether a closure or one of its own methods gets an object, so that positions do not say when it is handed on. */
const isUsedOutOfOrder = memo((variable: Variable) =>
  readsOf(variable).some(
    read =>
      !runsInPlace(read, homeOf(variable)) || (methodOn(read) && !is(present(shapeOf(read)), 'array', 'set', 'map')),
  ),
);

const effectsOfCalling: (fn: FunctionNode) => Effects = memoRecursive(OPAQUE, (fn: FunctionNode): Effects => {
  if (fn.async || fn.generator) return OPAQUE;
  const effects = noEffects();
  for (const part of [...fn.params, fn.body]) collect(part, effects, fn);
  for (const variable of effects.variables)
    if (fileOf(variable.scope.block) === fileOf(fn) && contains(fn, variable.scope.block))
      effects.variables.delete(variable);
  return effects.variables.size + effects.fields.size + effects.collections.size > MOST_LISTED ? OPAQUE : effects;
});

/** A getter that reads its own name again, on whatever object, does nothing more by that. */
const effectsOfHook: (hook: FunctionNode) => Effects = memoRecursive(noEffects(), (hook: FunctionNode) =>
  effectsOfCalling(hook),
);

/** `owner` is the function whose callers want to know. What it does to its own values does not concern them. */
function record(action: Action, effects: Effects, owner: FunctionNode | undefined): void {
  const isShared = (value: Node) => !owner || !isMadeIn(owner, value) || isHandedOnBefore(value);
  switch (action.does) {
    case 'anything':
    case 'show':
      return merge(effects, action.does === 'show' ? VISIBLE : OPAQUE);
    case 'call':
    case 'hook':
      return merge(effects, (action.does === 'call' ? effectsOfCalling : effectsOfHook)(action.fn));
    case 'evaluate':
      return merge(
        effects,
        deeper(OPAQUE, () => effectsOf(action.code)),
      );
    case 'assign':
      return void effects.variables.add(action.variable);
    case 'change':
      return void (isShared(action.collection) && effects.collections.add(action.collection));
    case 'write': {
      const { object } = action.target;
      if (!isShared(object)) return;
      const name = keyName(action.target);
      const isArray = is(present(shapeOf(object)), 'array');
      const mayBeElement = name === undefined || /^(?:length|\d+)$/.test(name);
      if (!isArray || !mayBeElement) effects.fields.add(name ?? ANY_FIELD);
      if (isArray || mayBeElement) effects.collections.add(object);
    }
  }
}

function collect(region: Node, effects: Effects, owner: FunctionNode | undefined, ignored: readonly Node[] = []): void {
  for (const node of evaluatedIn(region)) {
    if (!ignored.includes(node)) for (const action of actionsOf(node)) record(action, effects, owner);
    // A call that may do anything still has to list these: `isAssignedElsewhere` leaves them out.
    if (isFunction(node) && runsOnTheSpot(node))
      for (const reference of scopeAt(node).through)
        if (reference.isWrite() && reference.resolved) effects.variables.add(reference.resolved);
  }
}

/** The effects of calling a function that is given as a value. */
export function effectsOfCallback(callback: Node): Effects {
  const effects = noEffects();
  for (const action of calling(callback, callbackLoopOf(callback)?.source)) record(action, effects, undefined);
  return effects;
}

/** The effects of a region, without what the ignored nodes do themselves. Their operands still count. */
export function effectsExcept(region: Node, ignored: readonly Node[]): Effects {
  const effects = noEffects();
  collect(region, effects, undefined, ignored);
  return effects;
}

export const effectsOf: (region: Node) => Effects = memo((region: Node) => effectsExcept(region, []));

export function isPure(node: Node): boolean {
  return areNone(effectsOf(node));
}

/** Whether code other than the variable's own function, or a callback that this runs on the spot, may assign to it. */
export const isAssignedElsewhere = memo((variable: Variable): boolean => {
  const [definition] = variable.defs;
  if (definition?.type === 'ImportBinding') {
    const declared = importedNode(definition.name);
    const exported = variableOf(declared);
    return declared
      ? exported !== undefined && isReassigned(exported)
      : definition.node.type !== 'ImportNamespaceSpecifier';
  }
  const isConstant = definition?.parent?.type === 'VariableDeclaration' && definition.parent.kind === 'const';
  const isOpen =
    !isConstant &&
    definition?.type === 'Variable' &&
    isPublic(variable) &&
    (/^(?:global|tsModule)$/.test(variable.scope.type) || isComponent(fileOf(definition.node)));
  const runsApart = (node: Node) => (isFunction(node) ? !runsOnTheSpot(node) : node.type === 'ClassBody');
  return isOpen || reassignmentsOf(variable).some(write => ancestorsBelow(write, homeOf(variable)).some(runsApart));
});

/** Whether code beside a read may assign to its variable. An export also goes by an import's name, or as a field. */
export function mayAssign({ variables, fields, isOpaque }: Effects, variable: Variable, read: Node): boolean {
  if (variables.has(variable) || (isOpaque && isAssignedElsewhere(variable))) return true;
  // The variable's own function goes on while a closure is suspended, or resumes it.
  if (isOpaque && isReassigned(variable) && !runsInPlace(read, homeOf(variable))) return true;
  if (/^(?:ImportBinding|TSModuleName)$/.test(variable.defs[0]?.type ?? '')) return [...variables].some(isPublic);
  return variable.scope.type === 'tsModule' && fields.has(variable.name);
}

/** Whether a node looks inside an object: by a property, a call, a conversion or taking it apart. */
function looksInside(node: Node): boolean {
  const isObject = (operand: Node) => !is(shapeOf(operand), ...PRIMITIVES);
  if (node.type === 'TemplateLiteral') return node.expressions.some(isObject);
  const isKnownObject = (operand: Node) => shapeOf(operand).some(({ kind }) => kind === 'array' || kind === 'object');
  if (node.type === 'UnaryExpression') return /^[-+~]$/.test(node.operator) && isKnownObject(node.argument);
  if (node.type === 'BinaryExpression')
    return (
      node.operator === 'in' ||
      (!/^(?:[=!]=|instanceof)/.test(node.operator) && [node.left, node.right].some(isKnownObject))
    );
  return /^(?:(?:Member|Call|New)Expression|SpreadElement|\w+Pattern|For(?:Of|In)Statement)$/.test(node.type);
}

/** Whether an expression gives the same result before and after code with these effects. */
export function isUnaffected(expression: Node, effects: Effects): boolean {
  if (!isPure(expression)) return false;
  if (changesNothing(effects)) return true;
  return evaluatedIn(expression).every(node => {
    if (looksInside(node)) {
      const name = node.type === 'MemberExpression' && actionsOf(node).length === 0 ? keyName(node) : undefined;
      if (name === undefined || effects.isOpaque || effects.fields.has(ANY_FIELD) || effects.fields.has(name))
        return false;
      return (
        effects.collections.size === 0 ||
        (!/^(?:length|size|\d+)$/.test(name) &&
          is(present(shapeOf((node as Member).object)), 'object') &&
          [...effects.collections].every(changed => is(present(shapeOf(changed)), 'array', 'set', 'map')))
      );
    }
    if (node.type !== 'Identifier' || isPropertyName(node)) return true;
    const variable = variableOf(node);
    return variable ? !mayAssign(effects, variable, node) : !effects.isOpaque || STANDARD_GLOBALS.has(node.name);
  });
}

/** Whether two expressions can be evaluated in either order. */
export function commute(first: Node, second: Node): boolean {
  const passes = (quiet: Node, other: Node) =>
    isUnaffected(quiet, effectsOf(other)) && (isPure(other) || !mayThrow(quiet));
  // Where both throw, the one that comes first decides the kind of error.
  const mayOutrun = (one: Node, other: Node) => mayFailVariously(one) && mayThrow(other);
  return (passes(first, second) || passes(second, first)) && !mayOutrun(first, second) && !mayOutrun(second, first);
}
