// A collection that is passed as arguments, of which a call can take only so many.
import { isBounded } from '../flow/data-size.ts';
import { isPage, isSizeChecked } from '../flow/size-limits.ts';
import { sizeOf } from '../flow/sizes.ts';
import { holdsMarkup, isDigest, isFewByNature, isInRender, isInTestFile } from '../flow/small-by-nature.ts';
import { isVisiblyChanged, variesIn } from '../flow/stability.ts';
import { steadyRegion } from '../flow/steady-region.ts';
import { importedNode } from '../project/exports.ts';
import { exportOf } from '../project/imports.ts';
import { isFunction, keyName, methodCall, type Call, type Node } from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import type { File } from '../syntax/file.ts';
import { builtInCalled, globalName, resolved, variableOf } from '../syntax/scope.ts';
import { resultsOf } from '../syntax/tree.ts';
import { shapeOf } from '../values/shape-of.ts';
import { is, mayBe, present } from '../values/shape.ts';

export interface Spread {
  kind: 'add' | 'insert' | 'extreme' | 'text' | 'concat' | 'merge';
  call: Call;
  /** The method's or function's own name, such as `push` or `max`. */
  name: string;
  /** The array that a method is called on. */
  target: Node | undefined;
  /** The arguments, as a plain call would have them. That of `apply` stands for a spread. */
  args: Node[];
  /** The spread element, or the list that `apply` is given. */
  node: Node;
  source: Node;
  isApplied: boolean;
}

/** Below the number of arguments that overflows the stack, and above the usual size of a batch. */
const LARGEST_BATCH = 2 ** 16;
const METHODS = /^(?:push|unshift|splice|toSpliced|concat)$/;
const FUNCTIONS = /^(?:Math\.(?:max|min)|String\.from(?:CharCode|CodePoint)|Object\.assign)$/;
const KINDS: Record<string, Spread['kind']> = {
  push: 'add',
  unshift: 'insert',
  splice: 'insert',
  toSpliced: 'insert',
  concat: 'concat',
  assign: 'merge',
  max: 'extreme',
  min: 'extreme',
  fromCharCode: 'text',
  fromCodePoint: 'text',
};
const CALLED = [...Object.keys(KINDS), 'apply', 'call'];

/** The built-in that a callee names, also through a constant such as `const { max } = Math`. */
function variadicAt(callee: Node): { name: string; owner?: Node } | undefined {
  const node = resolved(callee);
  const property = variableOf(node)?.identifiers[0]?.parent;
  const declarator = property?.type === 'Property' ? property.parent.parent : undefined;
  const owner =
    node.type === 'MemberExpression'
      ? node.object
      : declarator?.type === 'VariableDeclarator'
        ? declarator.init
        : undefined;
  const name = keyName(declarator ? property! : node);
  if (!owner || name === undefined) return undefined;
  if (METHODS.test(name)) return { name, owner };
  return FUNCTIONS.test(`${globalName(owner)}.${name}`) ? { name } : undefined;
}

function spreadsIn(call: Call): Spread[] {
  const method = methodCall(call);
  const isApplied = method?.name === 'apply';
  const isReflected = isApplied && builtInCalled(call) === 'Reflect.apply';
  if (!isApplied && !call.arguments.some(({ type }) => type === 'SpreadElement')) return [];
  const isIndirect = isApplied || method?.name === 'call';
  const [callee, ...given] = isReflected
    ? call.arguments
    : [isIndirect ? method.receiver : call.callee, ...call.arguments];
  const isBorrowed = isIndirect && callee?.type === 'Identifier' && callee.name in KINDS;
  const variadic = callee && variadicAt((isBorrowed && importedNode(callee)) || callee);
  if (!variadic) return [];
  const target = variadic.owner && (isIndirect ? given[0] : variadic.owner);
  if (variadic.owner && !(target && mayBe(present(shapeOf(target)), 'array') && isNoLibrary(target))) return [];
  const args = isIndirect ? given.slice(1) : given;
  const sourceOf = (node: Node) => (node.type === 'SpreadElement' ? node.argument : node);
  const node = args.find(each => (isApplied || each.type === 'SpreadElement') && followsData(call, sourceOf(each)));
  if (!node || isInTestFile(call) || isFewByNature(sourceOf(node))) return [];
  if (KINDS[variadic.name] === 'text' && isDigest(sourceOf(node))) return [];
  if (KINDS[variadic.name] === 'merge' && !makesEntries(sourceOf(node))) return [];
  if (/^(?:push|unshift)$/.test(variadic.name) && (isInRender(call) || isFewByNature(target!) || holdsMarkup(target!)))
    return [];
  return [
    { kind: KINDS[variadic.name]!, call, name: variadic.name, target, args, node, source: sourceOf(node), isApplied },
  ];
}

/** `rows.map(row => ({ [row.id]: row }))`. Other objects that are merged are options or parts, of which there are few. */
function makesEntries(list: Node): boolean {
  const { name, args: [mapper] = [] } = methodCall(resolved(list)) ?? {};
  const isEntry = (result: Node | null) =>
    result?.type === 'ObjectExpression' && result.properties.some(each => each.type === 'Property' && each.computed);
  return name === 'map' && isFunction(mapper) && resultsOf(mapper).some(isEntry);
}

function followsData(call: Call, source: Node): boolean {
  const method = methodCall(source);
  const whole = method && /^(?:map|filter)$/.test(method.name) ? method.receiver : source;
  return (
    !isSizeChecked(call, source, Infinity) && sizeOf(source) > LARGEST_BATCH && !isBounded(source) && !isPage(whole)
  );
}

/** `R.concat(…)` and `Buffer.concat(…)` are no methods of an array. */
function isNoLibrary(target: Node): boolean {
  return is(present(shapeOf(target)), 'array') || !(exportOf(target) ?? globalName(target)?.match(/^[A-Z_$]\w*$/));
}

/** Whether a loop works out the maximum or minimum of the same list on every iteration. */
export function isWorkedOutAgain({ kind, call, source }: Spread): boolean {
  const list = methodCall(source)?.name === 'map' ? methodCall(source)!.receiver : source;
  const region = kind === 'extreme' ? steadyRegion(call, list, repetition => !variesIn(call, repetition)) : undefined;
  return region !== undefined && !isVisiblyChanged(list, region.node);
}

export function findSpreads(file: File): Spread[] {
  return callsNamed(file, CALLED).flatMap(spreadsIn);
}
