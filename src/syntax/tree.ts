// Moving up and down the syntax tree. Nothing here recurses, so no depth of nesting overflows the stack.
import { isFunction, isLoop, type FunctionNode, type Loop, type Node } from './ast.ts';
import { fileOf, type File } from './file.ts';
import { memo, memoBy } from './memo.ts';

export function contains(outer: Node, inner: Node): boolean {
  return outer.range[0] <= inner.range[0] && inner.range[1] <= outer.range[1];
}

export function precedes(first: Node, second: Node): boolean {
  return first.range[1] <= second.range[0];
}

type Children = Record<string, Node | (Node | null)[] | null | undefined>;

export function childrenOf(node: Node, keys = fileOf(node).visitorKeys, children: Node[] = []): Node[] {
  for (const key of keys[node.type] ?? []) {
    const child = (node as unknown as Children)[key];
    if (Array.isArray(child)) {
      for (const element of child) if (element) children.push(element);
    } else if (child) children.push(child);
  }
  return children;
}

/** `root` and the nodes below it, parents first. A node for which `enter` is false is listed without its children. */
export function descendants(root: Node, enter?: (node: Node) => boolean): Node[] {
  const keys = fileOf(root).visitorKeys;
  const found: Node[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    found.push(node);
    if (enter && node !== root && !enter(node)) continue;
    const names = keys[node.type] ?? [];
    for (let key = names.length - 1; key >= 0; key--) {
      const child = (node as unknown as Children)[names[key]!];
      if (!Array.isArray(child)) {
        if (child) pending.push(child);
      } else for (let index = child.length - 1; index >= 0; index--) if (child[index]) pending.push(child[index]!);
    }
  }
  return found;
}

/** The nodes below `root` that belong to the same function as it does. */
export function ownNodes(root: Node): Node[] {
  return descendants(root, node => !isFunction(node));
}

export function closest<Found extends Node>(node: Node, test: (node: Node) => node is Found): Found | undefined;
export function closest(node: Node, test: (node: Node) => boolean): Node | undefined;
export function closest(node: Node, test: (node: Node) => boolean): Node | undefined {
  for (let outer = node.parent; outer; outer = outer.parent) if (test(outer)) return outer;
  return undefined;
}

/** The nodes strictly between `node` and `limit`, innermost first. */
export function ancestorsBelow(node: Node, limit: Node | undefined): Node[] {
  const found: Node[] = [];
  if (node === limit) return found;
  for (let outer = node.parent; outer && outer !== limit; outer = outer.parent) found.push(outer);
  return found;
}

export function functionAround(node: Node): FunctionNode | undefined {
  // Not `closest`: this runs for every call in every file.
  let outer = node.parent;
  while (outer && !isFunction(outer)) outer = outer.parent;
  return outer ?? undefined;
}

export function loopOrFunctionAround(node: Node): Loop | FunctionNode | undefined {
  for (let outer = node.parent; outer; outer = outer.parent) if (isFunction(outer) || isLoop(outer)) return outer;
  return undefined;
}

/** The expressions that a function returns. A bare `return` gives null. */
export const resultsOf = memo((fn: FunctionNode): (Node | null)[] => {
  if (fn.body.type !== 'BlockStatement') return [fn.body];
  return ownNodes(fn.body).flatMap(node => (node.type === 'ReturnStatement' ? [node.argument] : []));
});

/** The list of statements that `statement` stands in. */
export function siblingsOf(statement: Node): Node[] | undefined {
  const { parent } = statement;
  if (parent?.type === 'SwitchCase') return parent.test === statement ? undefined : parent.consequent;
  const isList =
    parent?.type === 'BlockStatement' ||
    parent?.type === 'Program' ||
    parent?.type === 'StaticBlock' ||
    parent?.type === 'TSModuleBlock' ||
    // The script block of a Svelte component holds statements as a program does.
    (parent?.type as string | undefined) === 'SvelteScriptElement';
  return isList ? (parent as { body: Node[] }).body : undefined;
}

/** The index of the first item that starts at or after `position`. The items are in source order. */
export function indexFrom<Item>(
  items: readonly Item[],
  position: number,
  nodeOf: (item: Item) => { range: readonly number[] },
): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (nodeOf(items[middle]!).range[0]! < position) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The items that start inside `region`. The items are in source order. */
export function within<Item>(
  items: readonly Item[],
  region: { range: readonly number[] },
  nodeOf: (item: Item) => { range: readonly number[] },
): Item[] {
  return items.slice(indexFrom(items, region.range[0]!, nodeOf), indexFrom(items, region.range[1]!, nodeOf));
}

export const itself = <Item>(item: Item): Item => item;

export function byPosition(a: Node, b: Node): number {
  return a.range[0] - b.range[0];
}

/** The statement `offset` places after this one in its list. */
export function neighbourOf(statement: Node, offset: number): Node | undefined {
  const siblings = siblingsOf(statement);
  return siblings?.[indexFrom(siblings, statement.range[0], itself) + offset];
}

/** The innermost statement around a node, or the body of an arrow function that has no statements. */
export function statementAround(node: Node): Node {
  let outer = node;
  for (; outer.parent; outer = outer.parent) {
    const { parent } = outer;
    if (siblingsOf(outer) || (parent.type === 'ArrowFunctionExpression' && parent.body === outer)) break;
    const isStatement = outer.type.endsWith('Statement') && outer.type !== 'BlockStatement';
    if (isStatement && parent.type !== 'LabeledStatement') break;
  }
  return outer;
}

/** The innermost node that covers a range. */
export function nodeAround(root: Node, start: number, end: number): Node {
  const covers = (node: Node | undefined) => node !== undefined && node.range[0] <= start && end <= node.range[1];
  for (let node = root; ;) {
    const list = 'body' in node && Array.isArray(node.body) ? (node.body as Node[]) : undefined;
    const children = list ?? childrenOf(node);
    const nearest = children[indexFrom(children, start + 1, itself) - 1];
    // Other children need not be in source order.
    const inner = covers(nearest) ? nearest : list ? undefined : children.find(covers);
    if (!inner) return node;
    node = inner;
  }
}

const mentioning = memoBy<File, Node[]>();

/** The nodes whose text holds a word. The rest of the file is never visited, which matters in a large one. */
export function nodesMentioning(file: File, word: string, isWhole = false): Node[] {
  return mentioning(file, isWhole ? ` ${word}` : word, () => {
    const places: { range: readonly number[] }[] = [];
    for (let at = word === '' ? -1 : file.text.indexOf(word); at >= 0; at = file.text.indexOf(word, at + word.length))
      if (!isWhole || !/\w/.test(file.text.charAt(at - 1) + file.text.charAt(at + word.length)))
        places.push({ range: [at] });
    const holdsWord = ({ range }: Node) =>
      (places[indexFrom(places, range[0], itself)]?.range[0] ?? Infinity) < range[1];
    const found: Node[] = holdsWord(file.ast) ? [file.ast] : [];
    if (places.length > 0) descendants(file.ast, node => holdsWord(node) && found.push(node) > 0);
    return found;
  });
}

/** The function, field or static block whose `this` is seen at a node. */
export function ownerOfThis(node: Node): Node | undefined {
  return closest(
    node,
    outer =>
      (isFunction(outer) && outer.type !== 'ArrowFunctionExpression') ||
      /^(?:PropertyDefinition|AccessorProperty|StaticBlock)$/.test(outer.type),
  );
}
