// Whether a property leads to the rest of a list, rather than down a tree or up a hierarchy.
import { importsOfFile } from '../project/imports.ts';
import { projectOf } from '../project/project.ts';
import { isFunction, keyName, methodCall, soleResult, unwrap, type Node } from '../syntax/ast.ts';
import { fileOf, isTypeScript, textOf, type File } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { isReassigned, resolved, variableOf } from '../syntax/scope.ts';
import { descendants, functionAround } from '../syntax/tree.ts';
import { shapeOf } from '../values/shape-of.ts';
import { elementOf, memberOf, present, type Shape } from '../values/shape.ts';
import { LIST_WORD, mayBeAboutLists } from './names.ts';

export interface LinkRead {
  /** The cell, or the pattern that takes it apart. */
  object: Node;
  name: string;
}

export const BACK_LINK = /^[_#]?(?:prev|previous|prior|back|before)(?:Node|Cell|Link)?$/;
const FORWARD_LINK =
  /^[_#]?(?:next(?:Node|Cell|Link|Item|Entry|Element|Ptr|Pointer|_node|_cell|_item)?|nxt|tail|rest|cdr|tl)$/;
const NOT_A_LIST =
  /parent|child|sibling|ancestor|owner|upper|outer|inner|super|proto|^[_#]?(?:left|right|up|base|cause|return|body|expression|argument|object|callee|alternate|consequent|origin\w*|source|target|\w*[tT]ype|wrapped|delegate|fallback|manager|boss|supervisor|of)$/i;

/** The methods that only return a field, as `getNext()` does, with that field's name. */
const accessorsIn = memo((file: File) => {
  const accessors = new Map<string | undefined, string | undefined>();
  for (const node of descendants(file.ast, inner => !isFunction(inner))) {
    const result =
      node.type === 'MethodDefinition' &&
      isFunction(node.value) &&
      node.value.params.length === 0 &&
      soleResult(node.value);
    if (result && result.type === 'MemberExpression' && result.object.type === 'ThisExpression')
      accessors.set(keyName(node), keyName(result));
  }
  return accessors;
});

/** The property that an expression reads, directly or through a constant, a pattern or an accessor. */
export function linkReadAt(expression: Node): LinkRead | undefined {
  let node = resolved(expression);
  if (node.type === 'LogicalExpression' && node.operator !== '&&') node = unwrap(node.left);
  const method = methodCall(node);
  if (method) {
    const field =
      method.args.length === 0 && /next|tail|rest|link/i.test(method.name)
        ? accessorsIn(fileOf(node)).get(method.name)
        : undefined;
    return field === undefined ? undefined : { object: method.receiver, name: field };
  }
  if (node.type === 'MemberExpression') {
    const name = keyName(node);
    return name === undefined ? undefined : { object: node.object, name };
  }
  const variable = variableOf(node);
  const property = variable && !isReassigned(variable) ? variable.identifiers[0]?.parent : undefined;
  const name = property?.type === 'Property' ? keyName(property) : undefined;
  const pattern = property?.parent;
  if (name === undefined || !pattern) return undefined;
  return { object: pattern.parent?.type === 'VariableDeclarator' ? (pattern.parent.init ?? pattern) : pattern, name };
}

/** Whether a cell leads to its own type by this property and no other. Where types do not tell, it is as `presumed`. */
function isChainByType(cell: Shape, name: string, presumed: boolean): boolean {
  const variants = present(cell).filter(variant => variant.identity !== undefined && variant.keys?.().includes(name));
  const rest = present(memberOf(variants, name));
  if (variants.length === 0 || rest.some(({ identity }) => identity === undefined)) {
    return presumed && (rest.length === 0 || rest.some(({ kind }) => kind === 'unknown' || kind === 'object'));
  }
  const isRecursive = variants.some(variant => rest.some(({ identity }) => identity === variant.identity));
  // A list has one kind of cell and one kind of end. A larger union is a syntax tree.
  const isList = () => rest.length <= 2 && rest.filter(variant => variant.keys?.().includes(name)).length === 1;
  // The types of the other properties may be in other files, so they come last.
  if (!(isRecursive ? isList() : presumed)) return false;
  const family = new Set([...variants, ...rest].map(({ identity }) => identity));
  const leadsBack = (shape: Shape) =>
    [...shape, ...elementOf(shape.filter(({ kind }) => kind !== 'string'))].some(({ identity }) =>
      family.has(identity),
    );
  const branches = (variant: Shape[number]) =>
    variant.keys?.().some(key => key !== name && !BACK_LINK.test(key) && leadsBack(memberOf([variant], key))) === true;
  return ![...variants, ...rest].some(branches);
}

export function isListLikeName(name: string | undefined): boolean {
  return name !== undefined && !NOT_A_LIST.test(name);
}

/** In characters. */
const LONGEST_WALKER = 800;

/** Whether a file seems to give a field a type, or else to be the user of a list. */
function mayDeclareLink(file: File, name: string): boolean {
  const { text } = file;
  return (
    mayBeAboutLists(file) &&
    (text.includes(`${name}:`) ||
      text.includes(`${name}?:`) ||
      importsOfFile(file).some(({ node }) => LIST_WORD.test(textOf(node))))
  );
}

/** `isWalked` says that a loop follows the link, which shows a chain even where there are no types. */
export function isChainLink({ object, name }: LinkRead, isWalked = false): boolean {
  if (!isListLikeName(name)) return false;
  // Asking for types may parse other files, which a link of any other name is worth only in a short function.
  const [start, end] = functionAround(object)?.range ?? [0, 0];
  const presumed = isWalked || FORWARD_LINK.test(name);
  if (!presumed && (end - start > LONGEST_WALKER || !mayDeclareLink(fileOf(object), name))) return false;
  const hasTypes = projectOf(object).program !== undefined || isTypeScript(fileOf(object));
  return hasTypes ? isChainByType(shapeOf(object), name, presumed) : presumed;
}
