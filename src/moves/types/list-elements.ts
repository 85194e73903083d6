// Whether an element has the type that a list's index operation gives it, when it is read in another way.
import { type ListCall } from '../../lists/list-type.ts';
import { isWrapper, takesAnyValue, type Call, type Node } from '../../syntax/ast.ts';
import { quoted, textOf } from '../../syntax/file.ts';
import { lookUp } from '../../syntax/scope.ts';
import { resultsOf } from '../../syntax/tree.ts';
import { calleeOf, classesOf, functionOf, methodsOf } from '../../values/definitions.ts';
import type { Draft } from '../draft.ts';
import { elementTypeOf } from './result-type.ts';

/** The type without null and undefined, as it is written. */
function presentText(type: Node): string {
  const parts = type.type === 'TSUnionType' ? type.types : [type];
  return parts
    .filter(part => !/^TS(?:Null|Undefined)Keyword$/.test(part.type))
    .map(textOf)
    .join(' | ');
}

/** `reader` names the operation that gives the elements instead. Without one, they are read from the cells. */
export function checkElementSource(draft: Draft, { node, list, type, callee }: ListCall, reader?: string): void {
  const index = draft.isTypeScript && type.fields.length > 0 ? calleeOf((node as Call).callee) : undefined;
  if (!index) return;
  const stated = index.returnType?.typeAnnotation;
  const [owner] = classesOf(list);
  const source =
    reader === undefined
      ? undefined
      : callee
        ? functionOf(lookUp(reader, node)?.identifiers[0] ?? node)
        : owner && methodsOf(owner).get(reader)?.fn;
  const result = source?.returnType?.typeAnnotation;
  const given =
    elementTypeOf(result) ?? (result?.type === 'TSTypeReference' ? result.typeArguments?.params[0] : undefined);
  const isRetyped =
    takesAnyValue(stated) ||
    resultsOf(index).some(
      each => each && each.type !== 'TSNonNullExpression' && isWrapper(each) && each.type !== 'ChainExpression',
    );
  const isKept = given
    ? stated
      ? [textOf(stated), presentText(stated)].includes(textOf(given))
      : !isRetyped && !takesAnyValue(given) && given.type !== 'TSUnionType'
    : !isRetyped;
  if (!isKept) draft.provided(`the elements have the type of ${quoted(node, 'the call')}`);
}
