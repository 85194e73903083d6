// What the uses of a value say about it, where nothing declares what it is.
import { importOf } from '../project/imports.ts';
import { projectOf } from '../project/project.ts';
import {
  callOf,
  consumerOf,
  isClass,
  isCondition,
  isFunction,
  isNullish,
  keyName,
  unwrap,
  wrapped,
  type Member,
  type Node,
} from '../syntax/ast.ts';
import { textOf } from '../syntax/file.ts';
import { groupBy } from '../syntax/groups.ts';
import { memo } from '../syntax/memo.ts';
import { builtInCalled, readsOf, rootOf, variableOf, type Variable } from '../syntax/scope.ts';
import { closest, descendants, functionAround } from '../syntax/tree.ts';
import { ITERATORS, VIEWS } from './built-ins.ts';
import { UNDEFINED, union, type Origin, type Shape, type Variant } from './shape.ts';

export interface Usage {
  /** A method that strings lack is called on it. */
  asArray: boolean;
  /** A method that arrays share with strings is called on it. */
  asSequence: boolean;
  /** It is used as a string might be. */
  asText: boolean;
  /** It has a member that arrays lack. */
  asOther: boolean;
  /** The code asks what kind of value it is. */
  isProbed: boolean;
  /** The code allows for its being missing. */
  asOptional: boolean;
}

const SHARED_WITH_STRINGS = /^(?:includes|indexOf|lastIndexOf|concat|slice|at)$/;

function noteMember(member: Member, usage: Usage): void {
  const name = keyName(member);
  const call = callOf(member);
  if (member.optional) usage.asOptional = true;
  if (name === undefined || /^\d+$/.test(name)) return;
  // A library's `map(list, callback)` and a query's `find({…})` only borrow the name.
  const [first, second] = call?.arguments.map(unwrap) ?? [];
  const isData = first !== undefined && /^(?:Literal|ObjectExpression|ArrayExpression)$/.test(first.type);
  const isBorrowed = ITERATORS.has(name) && (isData || (!isFunction(first) && isFunction(second)));
  if (!(name in Array.prototype) || isBorrowed || consumerOf(call ?? member).type === 'AwaitExpression') {
    usage.asOther = true;
  } else if (call && SHARED_WITH_STRINGS.test(name)) {
    usage.asSequence = true;
    if (first?.type === 'TemplateLiteral' || (first?.type === 'Literal' && typeof first.value === 'string'))
      usage.asText = true;
  } else if (call && !VIEWS.has(name) && name !== 'toString' && !(name in Object.prototype)) usage.asArray = true;
}

function usageAt(reads: readonly Node[]): Usage {
  const usage = {
    asArray: false,
    asSequence: false,
    asText: false,
    asOther: false,
    isProbed: false,
    asOptional: false,
  };
  for (const read of reads) {
    const parent = consumerOf(read);
    const operator = 'operator' in parent ? parent.operator : '';
    if (parent.type === 'MemberExpression' && parent.object === wrapped(read)) noteMember(parent, usage);
    else if (/^(?:typeof|instanceof)$/.test(operator) || builtInCalled(parent) === 'Array.isArray')
      usage.isProbed = true;
    else if (operator.startsWith('+') || parent.type === 'TemplateLiteral') usage.asText = true;
    else if (isCondition(read) || (parent.type === 'LogicalExpression' && parent.left === wrapped(read)))
      usage.asOptional = true;
    else if (parent.type === 'BinaryExpression')
      usage[[parent.left, parent.right].some(isNullish) ? 'asOptional' : 'asText'] = true;
  }
  return usage;
}

/** The names that lead from a variable to a value: none for `a`, and `b.c` for `a.b.c`. */
function pathOf(node: Node): string {
  const names: string[] = [];
  for (let link = unwrap(node); link.type === 'MemberExpression'; link = unwrap(link.object))
    names.push(keyName(link) ?? textOf(link.property));
  return names.reverse().join('.');
}

const LONGEST_PATH = 4;

function usagesFrom(roots: readonly Node[]): Map<string, Usage> {
  const reads = roots.flatMap(root => {
    const links = [root];
    for (const link of links) {
      const outer = consumerOf(link);
      if (links.length <= LONGEST_PATH && outer.type === 'MemberExpression' && outer.object === wrapped(link))
        links.push(outer);
    }
    return links;
  });
  return new Map(groupBy(reads, pathOf).map(group => [pathOf(group[0]!), usageAt(group)]));
}

const usagesOfVariable = memo((variable: Variable) => usagesFrom(readsOf(variable)));
const usagesOfThis = memo((owner: Node) =>
  usagesFrom(descendants(owner).filter(({ type }) => type === 'ThisExpression')),
);

/** All the uses of a variable, or of a path from a variable or from `this`. Any other expression has its one use. */
export function usageOf(value: Node): Usage {
  const root = rootOf(value);
  const variable = variableOf(root);
  const owner = root.type === 'ThisExpression' ? (closest(root, isClass) ?? functionAround(root)) : undefined;
  const usages = variable ? usagesOfVariable(variable) : owner && usagesOfThis(owner);
  return usages?.get(pathOf(value)) ?? usageAt([unwrap(value)]);
}

/** Whether nothing says what a value is, beyond that one of the project's own functions returned it. */
export function isUndeclared({ kind, origins, class: declaration, isGeneric }: Variant): boolean {
  const isOwnResult = (origin: Origin) => origin.via === 'call' && origin.package.startsWith('.');
  return kind === 'unknown' && !declaration && !isGeneric && (origins?.() ?? []).every(isOwnResult);
}

export const NAME_OF_TEXT =
  /(?:text|str|string|line|word|name|title|url|uri|href|path|source|src|content|contents|body|message|msg|html|code|query|label|value|key|id|input|char|chars|alphabet|letters|digits|sentence|description|haystack|buffer|buf|bytes|^s)\d*$/i;

/** Whether a variable or a field of unknown type is named as a string would be. */
export function isNamedAsText(value: Node): boolean {
  const node = unwrap(value);
  return NAME_OF_TEXT.test((node.type === 'Identifier' ? node.name : keyName(node)) ?? '');
}

/** The shape under `assumeArrays`. A method that strings have too counts only where nothing hints at a string. */
export function withAssumedArrays(value: Node, shape: Shape): Shape {
  if (!shape.some(({ kind }) => kind === 'unknown') || !projectOf(value).settings.assumeArrays) return shape;
  const root = rootOf(value);
  // A global or an import may be a library, whose functions have the names of array methods.
  if (value.type === 'ThisExpression' || (root.type === 'Identifier' && !variableOf(root)) || importOf(value))
    return shape;
  const { asArray, asSequence, asText, asOther, asOptional, isProbed } = usageOf(value);
  const name = value.type === 'Identifier' ? value.name : value.type === 'MemberExpression' && keyName(value);
  const mayBeText = asText || !name || NAME_OF_TEXT.test(name) || shape.some(({ kind }) => kind === 'string');
  if (asOther || isProbed || !(asArray || (asSequence && !mayBeText))) return shape;
  const arrays = shape.map((variant): Variant =>
    isUndeclared(variant) ? { kind: 'array', readonly: variant.readonly } : variant,
  );
  return union([arrays, asOptional ? UNDEFINED : []]);
}
