// A fold that only collects entries becomes `Object.fromEntries`, which defines keys just as spreading does.
import { isPure } from '../../flow/effects.ts';
import { elementOf } from '../../lists/shapes/shape.ts';
import type { CopySite } from '../../patterns/quadratic-append.ts';
import { castOf, isNamed, type Node } from '../../syntax/ast.ts';
import type { Edit } from '../../syntax/edit.ts';
import { lookUp } from '../../syntax/scope.ts';
import { libraryYear } from '../../syntax/target.ts';
import { isPlain, takesKeyAsName } from './keys.ts';
import { callbackFor, filterFor, replaceMethod, simpleFoldOf } from './simple-fold.ts';

/** The `V` of `Record<string, V>`, which is the type that `Object.fromEntries<V>` gives. */
function valueTypeOf(type: Node | undefined): Node | undefined {
  const [key, value] =
    type?.type === 'TSTypeReference' && isNamed(type.typeName, 'Record') ? (type.typeArguments?.params ?? []) : [];
  return key?.type === 'TSStringKeyword' ? value : undefined;
}

export function asEntries(edit: Edit, site: CopySite): boolean {
  const [part, another] = site.after;
  if (
    site.collection !== 'object' ||
    site.assigns ||
    part?.kind !== 'entry' ||
    another ||
    isPlain(part) ||
    takesKeyAsName(part.value)
  )
    return false;
  const fold =
    libraryYear() >= 2019 && !castOf(site.node) && !lookUp('Object', site.node) ? simpleFoldOf(site) : undefined;
  const valueType = valueTypeOf(fold?.type);
  if (!fold || (edit.isTypeScript && !valueType)) return false;
  if (fold.condition) {
    // Filtering first runs every test before any entry, shifts the indexes, and loses the test's narrowing.
    const isIndependent =
      !edit.isTypeScript && fold.reducer.params.length === 2 && [fold.condition.test, part.node].every(isPure);
    if (!isIndependent) return false;
  }
  const mayBeNullish = elementOf(fold.sourceShape).some(({ kind }) => kind === 'nullish');
  if (edit.isTypeScript && mayBeNullish) return false;
  const entry = `[${edit.operand(part.key)}, ${edit.operand(part.value)}]`;
  edit.wrap(fold.call, `Object.fromEntries${valueType ? `<${edit.text(valueType)}>` : ''}(`, '');
  replaceMethod(
    edit,
    fold,
    `${fold.condition ? `${filterFor(edit, fold)}.` : ''}map(${callbackFor(edit, fold, entry, [part.node])}))`,
  );
  return true;
}
