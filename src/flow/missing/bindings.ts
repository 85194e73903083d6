// What a variable, a parameter or a pattern is given.
import {
  bindingOf,
  callOf,
  consumerOf,
  isFunction,
  isWritten,
  keyName,
  methodCall,
  parametersOf,
  unwrap,
  wrapped,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { membersNamed } from '../../syntax/fields.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { memberHolding, writtenName } from '../../syntax/function-names.ts';
import { deeper, memo } from '../../syntax/memo.ts';
import { constantOf, nameOfFunction, readsOf, variableOf, type Variable } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { nodesMentioning } from '../../syntax/tree.ts';
import { mayLack } from '../../values/absence.ts';
import { FOLDS, ITERATORS } from '../../values/built-ins.ts';
import { calleeOf, classMadeBy, constructorsOf, lineageOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, mayBe, present } from '../../values/shape.ts';
import { givesCaptures } from './captures.ts';
import { valuesOfField } from './fields.ts';
import { at, inputsOf, MISSING, type Source, type Sources } from './sources.ts';

/** The places in a function's file that may name it. A constructor goes by the names of its classes. */
function mentionsOf(fn: FunctionNode): Node[] {
  const [file, member] = [fileOf(fn), memberHolding(fn)];
  if (member?.type === 'MethodDefinition' && member.kind === 'constructor')
    return [...nodesMentioning(file, 'new', true), ...nodesMentioning(file, 'super', true)].flatMap(node => {
      const made = node.type === 'NewExpression' ? classMadeBy(node) : undefined;
      if (made) return lineageOf(made).includes(member.parent.parent) ? (node as Of<'NewExpression'>).callee : [];
      return node.type === 'Super' && callOf(node) ? node : [];
    });
  const names = [nameOfFunction(fn), fn.type === 'FunctionExpression' ? variableOf(fn.id) : undefined];
  return [...(names[0] ? [] : [fn]), ...names.flatMap(name => (name ? readsOf(name) : []))];
}

export function parameterTaking(argument: Node): Variable | undefined {
  const call = consumerOf(argument);
  if (call.type !== 'CallExpression' && call.type !== 'NewExpression') return undefined;
  const fn = call.type === 'CallExpression' ? calleeOf(call.callee) : constructorsOf(call.callee)[0];
  const parameter = fn && parametersOf(fn)[call.arguments.findIndex(each => each === wrapped(argument))];
  return parameter && variableOf(bindingOf(parameter));
}

const calledByKeyIn = memo((file: File) =>
  surveyOf(file).calls.flatMap(({ callee }) => (callee.type === 'MemberExpression' && callee.computed ? callee : [])),
);

/** What one mention of a function gives to the parameter at `position`. Those in `seen` have been counted. */
function passedAt(mention: Node, fn: FunctionNode, position: number, depth: number, seen: Set<Node>): Sources {
  if (seen.has(mention)) return [];
  seen.add(mention);
  const follow = (next: Node) => deeper(MISSING, () => passedAt(next, fn, position, depth, seen));
  const user = consumerOf(mention);
  if (user.type === 'CallExpression' || user.type === 'NewExpression') {
    if (user.callee === wrapped(mention)) {
      const isRest = parametersOf(fn)[position]!.type === 'RestElement';
      const mayLand = (argument: Node, index: number) =>
        index < position ? argument.type === 'SpreadElement' : isRest || index === position;
      return at(isRest ? depth - 1 : depth, ...user.arguments.filter(mayLand));
    }
    const method = methodCall(user);
    const parameter = parameterTaking(mention);
    if (parameter && fileOf(parameter.identifiers[0]!) === fileOf(user)) return readsOf(parameter).flatMap(follow);
    // A group of the pattern may not have taken part.
    if (method && position > 0 && givesCaptures(method.name, method.args[0])) return MISSING;
    if (!method || !ITERATORS.has(method.name) || method.args[0] !== wrapped(mention))
      return inputsOf(user, depth, wrapped(mention));
    const role = position - Number(FOLDS.has(method.name));
    if (role < 0) return [...at(depth, fn, method.args[1]), ...at(method.args[1] ? -1 : depth + 1, method.receiver)];
    return role === 1 ? [] : at(role === 0 ? depth + 1 : depth, method.receiver);
  }
  const name = mention === fn ? writtenName(fn) : keyName(user.type === 'AssignmentExpression' ? user.left : user);
  if (mention.type !== 'MemberExpression' && user.type !== 'MemberExpression' && name !== undefined)
    return [...membersNamed(fn, name), ...calledByKeyIn(fileOf(fn))].flatMap(read => {
      if (isWritten(read)) return 'kind' in user && user.kind === 'set' ? at(depth, consumerOf(read)) : [];
      return 'arguments' in consumerOf(read) ? follow(read) : [];
    });
  // Code in other files calls it, or none does.
  return /^(?:Export|TSTypeQuery|JSX)/.test(user.type) || keyName(user) === 'exports' ? [] : MISSING;
}

/** A default value stands in for undefined, but not for null. */
function mayHideNull(given: Source | null): boolean {
  return given?.depth === 0 && isAsserted(constantOf(given.node) ?? given.node);
}

/** What a name or a pattern is given at one place that binds or assigns it. */
export function givenTo(target: Node, depth: number): Sources {
  const parent = consumerOf(target);
  if (isFunction(parent)) {
    const position = parametersOf(parent).indexOf(target);
    if (position < 0) return parent.id === target ? at(depth, parent) : [];
    const seen = new Set<Node>();
    return mentionsOf(parent).flatMap(mention => passedAt(mention, parent, position, depth, seen));
  }
  switch (parent.type) {
    case 'VariableDeclarator':
      return parent.init || parent.parent.parent.type !== 'ForOfStatement'
        ? at(depth, parent.init)
        : at(depth + 1, parent.parent.parent.right);
    case 'ForOfStatement':
      return at(depth + 1, parent.right);
    case 'AssignmentExpression':
      return /^(?:\?\?|\|\||&&)?=$/.test(parent.operator) ? at(depth, parent.right) : [];
    case 'AssignmentPattern':
      return [...at(depth, parent.right), ...givenTo(parent, depth).filter(given => depth > 0 || mayHideNull(given))];
    case 'TSParameterProperty':
      return givenTo(parent, depth);
    case 'RestElement':
      return depth === 0 ? [] : givenTo(isFunction(parent.parent) ? parent : parent.parent, depth);
    case 'Property': {
      const { parent: holder } = parent.parent;
      const whole = shapeOf((holder.type === 'VariableDeclarator' && holder.init) || parent.parent);
      if (
        depth === 0 &&
        (parent.computed ||
          /^\d/.test(keyName(parent)!) ||
          present(whole).some(variant => mayLack(variant, keyName(parent))))
      )
        return MISSING;
      return parent.computed ? givenTo(parent.parent, depth + 1) : valuesOfField(parent, depth);
    }
    case 'ArrayPattern': {
      // The checker gives a pattern that is assigned to the type of a tuple that fills it.
      const whole = shapeOf((parent.parent.type === 'VariableDeclarator' && parent.parent.init) || parent);
      const isDeclared = variableOf(target)?.identifiers.some(each => each === target) ?? false;
      const isFull = isDeclared && whole.every(({ size = 0 }) => size >= parent.elements.length);
      return depth === 0 && !isFull ? MISSING : givenTo(parent, depth + 1);
    }
    default:
      return /^(?:Update|Class|Catch|ForIn|Import|TS)/.test(parent.type) ? [] : MISSING;
  }
}

/** Whether a `!` or a cast hides that a value may be missing. */
export function isAsserted(value: Node): boolean {
  const node = unwrap(value);
  if (node === value || value.type === 'ChainExpression') return false;
  const receiver = methodCall(node)?.receiver;
  // Without the checker, what `match` or `find` gives may be of no known type.
  const mayFindNothing = receiver && is(shapeOf(receiver), 'string', 'array', 'map') && mayBe(shapeOf(node), 'nullish');
  return value.type === 'TSNonNullExpression' || mayFindNothing || shapeOf(node).some(({ kind }) => kind === 'nullish');
}
