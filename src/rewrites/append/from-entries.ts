// A fold that only collects entries becomes `Object.fromEntries`, which defines keys just as spreading does.
import { Edit, refuse } from '../../legacy/edit.ts';
import type { CopySite } from '../../patterns/append/quadratic-append.ts';
import { libraryYear } from '../../project/target.ts';
import { annotationOf, castOf, isFunction, isNamed, keyName, type Node } from '../../syntax/ast.ts';
import { lookUp } from '../../syntax/scope.ts';
import { functionAround } from '../../syntax/tree.ts';
import { collectingFoldOf, mapperFor, replaceMethod, type Collecting } from './collecting-fold.ts';
import { isPlain, takesKeyAsName } from './keys.ts';

/** The `V` of `Record<string, V>` or `{ [key: string]: V }`, which is the type that `Object.fromEntries<V>` gives. */
function valueTypeOf(type: Node): Node | undefined {
  const [signature, another] = type.type === 'TSTypeLiteral' ? type.members : [];
  const [key, value] =
    signature?.type === 'TSIndexSignature' && !another
      ? [annotationOf(signature.parameters[0]!), annotationOf(signature)]
      : type.type === 'TSTypeReference' && isNamed(type.typeName, 'Record')
        ? (type.typeArguments?.params ?? [])
        : [];
  return key?.type === 'TSStringKeyword' ? value : undefined;
}

/** The type of the variable or the function result that an expression gives. */
function expectedTypeOf({ parent }: Node): Node | undefined {
  if (parent?.type === 'VariableDeclarator') return annotationOf(parent.id);
  const fn = parent?.type === 'ReturnStatement' ? functionAround(parent) : parent;
  return isFunction(fn) ? fn.returnType?.typeAnnotation : undefined;
}

/** What goes before and after the arguments of `Object.fromEntries`, so that the result has the type that it had. */
function typingFor(edit: Edit, { call, type }: Collecting): { typeArgument: string; cast: string } | undefined {
  if (!edit.isTypeScript) return { typeArgument: '', cast: '' };
  const stated = type ?? expectedTypeOf(call);
  const valueType = stated && valueTypeOf(stated);
  if (!valueType) return undefined;
  // A bare `{}` as the seed leaves the values unchecked, so they may have a wider type than the one that is expected.
  const isChecked = type !== undefined || /^TS(?:Any|Unknown)Keyword$/.test(valueType.type);
  return isChecked
    ? { typeArgument: `<${edit.text(valueType)}>`, cast: '' }
    : { typeArgument: '', cast: ` as ${edit.text(stated)}` };
}

function entriesOf(edit: Edit, { after }: CopySite): string[] {
  return after.map(part => {
    if (part.kind !== 'entry') refuse();
    const name = part.node.type === 'Property' && !part.node.computed ? keyName(part.node) : undefined;
    return `[${name === undefined ? edit.operand(part.key) : edit.string(name)}, ${edit.operand(part.value)}]`;
  });
}

export function asEntries(edit: Edit, sites: readonly CopySite[]): boolean {
  const isDefining = ({ collection, assigns, after, node }: CopySite) =>
    collection === 'object' &&
    !assigns &&
    !castOf(node) &&
    after.every(part => part.kind === 'entry' && !takesKeyAsName(part.value));
  if (!sites.every(isDefining) || sites.every(({ after }) => after.every(isPlain))) return false;
  const fold =
    libraryYear(edit.file) >= 2019 && !lookUp('Object', sites[0]!.node) ? collectingFoldOf(sites) : undefined;
  const typing = fold && typingFor(edit, fold);
  if (!fold || !typing) return false;
  const isOneEach = fold.keepsSource && fold.skips.length === 0 && sites.every(({ after }) => after.length === 1);
  const results = new Map<Node, string>(fold.skips.map(skip => [skip, '[]']));
  for (const site of sites) {
    const entries = entriesOf(edit, site).join(', ');
    results.set(site.node, isOneEach ? entries : `[${entries}]`);
  }
  edit.wrap(fold.call, `Object.fromEntries${typing.typeArgument}(`, '');
  replaceMethod(edit, fold, `${isOneEach ? 'map' : 'flatMap'}(${mapperFor(edit, fold, results)}))${typing.cast}`);
  return true;
}
