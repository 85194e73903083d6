// What to do by hand about a search.
import { rebuiltFrom } from '../../flow/costs/inputs.ts';
import { isLookup, isRemoval, type Scan } from '../../flow/costs/scans.ts';
import { repetitionsAround } from '../../flow/repetition.ts';
import { mentionsIn } from '../../flow/stability.ts';
import { consumerOf, isLoop, keyName, methodCall, methodOn, unwrap, type Node } from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { isIdentifierName } from '../../syntax/names.ts';
import { isSame } from '../../syntax/same.ts';
import { builtInCalled, constantOf, readsOf, variableOf } from '../../syntax/scope.ts';
import { descendants } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { asksForPresence, deduplicationBy, fieldKeyOf, findsValue, lookupAt } from './lookups.ts';

/** Whether the position that is found is used to remove the element, which would put any table of positions out of date. */
function isSplicedOut({ node, list }: Scan): boolean {
  const holder = consumerOf(node);
  const variable = variableOf(holder.type === 'VariableDeclarator' ? holder.id : node);
  return (variable ? readsOf(variable) : [node]).some(position => {
    const method = methodCall(consumerOf(position));
    return method?.name === 'splice' && method.args.length === 2 && isSame(method.receiver, list);
  });
}

/** Whether the loop also adds to the list, so that an element which is removed may come back. */
function isRefilled({ node, list }: Scan): boolean {
  const [repetition] = repetitionsAround(node);
  const adds = (mention: Node) =>
    /^(?:push|unshift|concat)$/.test(methodOn(mention)?.name ?? '') || consumerOf(mention).type === 'SpreadElement';
  return repetition !== undefined && mentionsIn(list, repetition.repeated).some(adds);
}

/** Whether an element has to pass a test besides the match, so that one element for each key is not enough. */
function asksMore({ sought }: Scan): boolean {
  const isBoth = (node: Node) => node.type === 'LogicalExpression' && node.operator === '&&';
  let whole: Node | undefined = comparisonOf(sought[0]!)?.node;
  while (whole?.parent && isBoth(whole.parent)) whole = whole.parent;
  return whole !== undefined && descendants(whole, isBoth).filter(isBoth).length >= sought.length;
}

export function remedyFor(scan: Scan): string {
  if (isLookup(scan)) return 'Build the Set or Map once, before the loop.';
  if (methodCall(scan.node)?.name === 'map')
    return `Keep the changes in a Map by ${fieldsOf(scan) ?? 'what is compared'}, and apply them in one \`map\`.`;
  if (isRemoval(scan) && !isRefilled(scan)) return 'Collect the elements to remove in a Set, and filter once.';
  const lookup = lookupAt(scan.node);
  if (lookup && deduplicationBy(lookup)) return 'Remove the duplicates with a Set instead.';
  const fields = fieldsOf(scan);
  const key = fields ?? 'what is compared';
  const isByValue = lookup ? !fieldKeyOf(lookup) : scan.finds === 'value';
  if (isRemoval(scan) || isSplicedOut(scan))
    return isByValue
      ? 'Keep its elements in a Set and call `delete`, or count them in a Map if they repeat.'
      : `Keep its elements in a Map by ${key}, and call \`delete\`.`;
  if (scan.node.type === 'CallExpression' && findsValue(scan.node))
    return 'Keep its elements in a Set, and call `has`.';
  if (fields && asksMore(scan)) return `Group its elements by ${key} in a Map, and search only that group.`;
  // A loop that looks for a value has it already, and so can only want to know that it is there.
  if ((scan.finds !== 'all' && asksForPresence(scan)) || (isLoop(scan.node) && scan.finds === 'value'))
    return `Keep ${isByValue ? 'its elements' : fields ? `each element's ${fields}` : key} in a Set, and call \`has\`.`;
  if (scan.finds === 'all') return `Group its elements by ${key} in a Map, and call \`get\`.`;
  if (scan.finds === 'value' || (isByValue && lookup?.gives === 'position'))
    return `Keep a Map from each element${!isByValue && fields ? `'s ${fields}` : ''} to its position, and call \`get\`.`;
  return `Keep its elements in a Map by ${key}, and call \`get\`.`;
}

/** The fields that lead from an element to its key, such as `metadata.name`. */
function pathOf(key: Node): string | undefined {
  const names: (string | undefined)[] = [];
  let node = unwrap(key);
  for (; node.type === 'MemberExpression'; node = unwrap(node.object)) names.push(keyName(node));
  names.reverse();
  // The first step of `items[i].id` only picks the element.
  const path = names[0] === undefined ? names.slice(1) : names;
  const isElement = node.type === 'Identifier' && !constantOf(node);
  const isNamed = path.length > 0 && path.every(name => name !== undefined && isIdentifierName(name.replace('#', '')));
  return isElement && isNamed ? path.join('.') : undefined;
}

/** The fields by which a scan compares elements, if it compares nothing else. */
function fieldsOf({ node, sought }: Scan): string | undefined {
  const key = lookupAt(node)?.key?.node;
  const keys = key ? [key] : sought.map(value => comparisonOf(value)?.other);
  // What an inner callback compares are the elements of another list.
  const isOwn = (each: Node) => repetitionsAround(each).length <= repetitionsAround(node).length + 1;
  const paths = new Set(keys.map(each => (each && isOwn(each) ? pathOf(each) : undefined)));
  return paths.has(undefined) || paths.size > 2 ? undefined : [...paths].map(path => `\`${path}\``).join(' and ');
}

/** What was copied may be able to answer by itself. */
export function remedyForCopy(scan: Scan): string {
  const listed = rebuiltFrom(scan.list);
  if (!listed || isLookup(scan) || scan.finds !== 'value' || !asksForPresence(scan)) return remedyFor(scan);
  if (builtInCalled(unwrap(scan.list)) === 'Object.keys') return 'Use `Object.hasOwn` instead.';
  const hasIt = is(shapeOf(listed), 'set') || (methodCall(listed)?.name === 'keys' && !builtInCalled(listed));
  return hasIt ? 'Call its `has` method instead.' : remedyFor(scan);
}
