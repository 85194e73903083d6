// Lists that nothing in the source bounds, but that stay short in practice. The answers keep reports quiet, and prove nothing.
import { annotationOf, calledName, keyName, methodOn, type Node } from '../syntax/ast.ts';
import { fileOf, textOf } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { readsOf, resolved, variableOf, type Variable } from '../syntax/scope.ts';
import { descendants } from '../syntax/tree.ts';
import { originalOf } from './costs/inputs.ts';
import { makesMarkup } from './costs/slow-iterations.ts';
import { ownerFunctionOf } from './costs/summaries.ts';
import type { Repetition } from './repetition.ts';

/** What a person writes by hand, in a request, a tag or a configuration, opens by hand, or starts for each core. */
const HAND_WRITTEN = [
  'header',
  '(?:path|query|search|url)_param(?:eter)?',
  'attr(?:ibute)?',
  'class_name',
  'mime_type',
  'locale',
  'language',
  'delimiter',
  'separator',
  'plugin',
  'extension',
  'provider',
  'window',
  'worker',
];
const NAMES_FEW = new RegExp(`(?:^|_)(?:${HAND_WRITTEN.join('|')})(?:s|_(?:names|ids|keys|list))$`);

/** Whether the name of a list, or of what it is copied from, says that it holds what people write by hand. */
export function isFewByNature(list: Node): boolean {
  return [list, resolved(list)].map(originalOf).some(node => {
    const name =
      node.type === 'CallExpression' ? calledName(node) : node.type === 'Identifier' ? node.name : keyName(node);
    return name !== undefined && NAMES_FEW.test(name.replace(/(?<=[a-z])(?=[A-Z])/g, '_').toLowerCase());
  });
}

export function isOverHandWritten({ node, callbackLoop }: Repetition): boolean {
  const source = node.type === 'ForOfStatement' ? node.right : callbackLoop?.source;
  return source !== undefined && isFewByNature(source);
}

/** What a component works out on every render is about to be shown, and showing an element costs far more than a search. */
export function isInRender(node: Node): boolean {
  const fn = ownerFunctionOf(node);
  return fn !== undefined && makesMarkup(fn);
}

const isOfMarkup = memo((variable: Variable): boolean => {
  const isPushedMarkup = (read: Node) => methodOn(read)?.args.some(({ type }) => type === 'JSXElement');
  const type = variable.identifiers[0] && annotationOf(variable.identifiers[0]);
  return (
    readsOf(variable).some(isPushedMarkup) ||
    (type !== undefined && /\b(?:React(?:Node|Element)|JSX\.Element)\b/.test(textOf(type)))
  );
});

/** Whether a list is declared to hold markup, or is given some. Showing it costs more than any call that takes it. */
export function holdsMarkup(list: Node): boolean {
  const variable = variableOf(list);
  return variable !== undefined && isOfMarkup(variable);
}

/** The data of a test or a story is written beside it. */
export function isInTestFile(node: Node): boolean {
  return /\.(?:test|spec|story|stories)\.\w+$|[\\/]__(?:tests|mocks)__[\\/]/.test(fileOf(node).path);
}

/** Whether some bytes are named after a hash, or made from something that is. */
export function isDigest(bytes: Node): boolean {
  const namesIn = (node: Node) => descendants(node).filter(each => each.type === 'Identifier');
  return namesIn(bytes)
    .flatMap(name => [name, ...namesIn(resolved(name))])
    .some(({ name }) => /(?:^h|H)ash(?![a-z])|[dD]igest(?![a-z])/.test(name));
}
