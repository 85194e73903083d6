// The code that builds a Set or Map from an array, and keeps it in step with the pushes to that array.
import { historyOf } from '../../flow/history.ts';
import { repetitionsAround } from '../../flow/repetition.ts';
import { Edit, refuse } from '../../legacy/edit.ts';
import { keySuffix, type Search } from '../../patterns/search/lookups.ts';
import { checksIndexedAccess } from '../../project/target.ts';
import { annotationOf, castOf, consumerOf, isEmptyLiteral, type MethodCall, type Node } from '../../syntax/ast.ts';
import { singular, wordFor } from '../../syntax/names.ts';
import { isPath } from '../../syntax/same.ts';
import { constantOf, variableOf } from '../../syntax/scope.ts';
import { contains, functionAround } from '../../syntax/tree.ts';
import { fitsKeys } from './keys.ts';

/** Whether the array is a constant that is still empty when the statement starts. */
function startsEmpty(array: Node, statement: Node): boolean {
  const [variable, value] = [variableOf(array), constantOf(array)];
  if (
    !variable ||
    !value ||
    !isEmptyLiteral(value) ||
    functionAround(value) !== functionAround(statement) ||
    !repetitionsAround(statement).every(({ repeated }) => contains(repeated, value))
  )
    return false;
  return historyOf({ root: variable, path: [] }).sightings.every(
    ({ read, isDeferred }) => !isDeferred && read.range[0] >= statement.range[0],
  );
}

export function tableFor(edit: Edit, searches: readonly Search[], statement: Node): string {
  const search = searches[0]!;
  const { array, key, gives } = search;
  const [source, suffix] = [edit.receiver(array), keySuffix(search)];
  const isWidened = edit.isTypeScript && !searches.every(fitsKeys);
  const { fold } = search;
  const annotation =
    annotationOf(variableOf(array)?.identifiers[0] ?? array) ??
    fold?.call.typeArguments?.params[0] ??
    (fold && castOf(fold.seed!));
  const isEmpty = fold !== undefined || startsEmpty(array, statement);
  const elementType =
    annotation?.type === 'TSArrayType' ? edit.text(annotation.elementType) : `(typeof ${source})[number]`;
  const valueType = gives === 'position' ? 'number' : elementType;
  if (
    edit.isTypeScript &&
    gives === 'element' &&
    (source.includes('#') || (annotation?.type !== 'TSArrayType' && isEmpty))
  )
    refuse();
  if (isEmpty) {
    const keyType = !key && annotation?.type === 'TSArrayType' ? elementType : 'unknown';
    return gives === 'presence'
      ? `new Set${edit.isTypeScript ? `<${keyType}>` : ''}()`
      : `new Map${edit.isTypeScript ? `<${keyType}, ${valueType}>` : ''}()`;
  }
  const element = key?.element ?? edit.localName(statement, singular(wordFor(array)), 'item');
  if (gives === 'presence')
    return `new Set${isWidened ? '<unknown>' : ''}(${suffix ? `${source}.map(${edit.arrow([element], element + suffix)})` : edit.operand(array)})`;
  const index = element === 'index' ? 'position' : 'index';
  const entry = `[${element}${suffix}, ${gives === 'position' ? index : element}]${edit.isTypeScript ? ' as const' : ''}`;
  // Reversed, so that the first match overwrites the later ones.
  return `new Map${isWidened ? `<unknown, ${valueType}>` : ''}(${source}.map(${edit.arrow(gives === 'position' ? [element, index] : [element], entry)}).reverse())`;
}

export function mirror(edit: Edit, search: Search, table: string, { call, args, receiver }: MethodCall): void {
  const last = `${edit.receiver(receiver)}.length - 1`;
  const item = isPath(args[0]!)
    ? edit.receiver(args[0]!)
    : `${edit.receiver(receiver)}[${last}]${checksIndexedAccess(edit.file) ? '!' : ''}`;
  const key = item + keySuffix(search);
  const entry = edit.statement(`${table}.set(${key}, ${search.gives === 'position' ? last : item})`);
  edit.surround(
    consumerOf(call),
    [],
    [
      search.gives === 'presence'
        ? edit.statement(`${table}.add(${key})`)
        : edit.compound(`if (!${table}.has(${key}))`, [entry]),
    ],
  );
}
