// The code that builds a Set or Map from an array, keeps it in step with pushes, and looks in it.
import { nameOfCallee } from '../../flow/costs/arguments.ts';
import { isPushedTo } from '../../flow/costs/long-arrays.ts';
import { historyOf } from '../../flow/history.ts';
import { ignoresArgument } from '../../flow/uses.ts';
import { declareName, localName } from '../../moves/bindings.ts';
import { arrow, boolean, js, type Code, type Piece } from '../../moves/code.ts';
import { Draft } from '../../moves/draft.ts';
import { replace } from '../../moves/replace.ts';
import { block, compound, declaration, statement } from '../../moves/statement-code.ts';
import { headOf, pluralOf, singularOf, wholeSingularOf } from '../../moves/words.ts';
import { fieldKeyOf, type Lookup } from '../../patterns/search/lookups.ts';
import { consumerOf, isWritten, keyName, methodOn, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { camelCase, isIdentifierName, wordFor } from '../../syntax/names.ts';
import { isPublic, isReassigned, readsOf, variableOf } from '../../syntax/scope.ts';
import { ITERATORS } from '../../values/built-ins.ts';
import { leavesUnchanged } from '../../values/changes.ts';
import { fieldsOf, keyOf } from './keys.ts';
import { isMadeFromPairs, typeArguments, typeSeenFrom } from './table-types.ts';

export interface Table {
  name: Piece;
  /** The lookup that asks the most of it. */
  lookup: Lookup;
  /** All the searches that it answers. `lookup` is the one that asks the most of it. */
  lookups: readonly Lookup[];
  /** Its type arguments, or nothing where they are inferred. */
  types: Piece;
}

function wordOf(array: Node): string {
  const name = nameOfCallee(array).replace(/^[#_]+|_+$/g, '');
  if (!isIdentifierName(name)) return wordFor(array) ?? 'items';
  if (!/^[A-Z][A-Z\d_]*$/.test(name)) return name.charAt(0).toLowerCase() + name.slice(1);
  return name.toLowerCase().replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
}

function namesFor(lookup: Lookup): string[] {
  const word = wordOf(lookup.array).replace(/(?<=[a-z]s)(?:Array|List)$|(?<=[a-z])Arr$/, '');
  const one = wholeSingularOf(word) ?? headOf(word);
  const last = fieldsOf(lookup)
    .findLast(name => /^[a-z_]/i.test(name))
    ?.replace(/^_+/, '');
  // A key that is made of several fields is named after none of them.
  const field = last !== undefined && lookup.key!.reads.length > 1 ? 'key' : last;
  if (field === undefined) {
    return lookup.gives === 'presence'
      ? [camelCase(one, 'set'), camelCase('known', word), camelCase(one, 'lookup')]
      : [camelCase(one, lookup.gives === 'position' ? 'positions' : 'map'), camelCase(one, 'lookup')];
  }
  const by = camelCase('by', field);
  if (lookup.gives === 'position') return [camelCase('index', by), camelCase(camelCase(one, 'index'), by)];
  if (lookup.gives !== 'presence') return [camelCase(word, by), camelCase(one, by), camelCase(one, 'lookup')];
  const fields = pluralOf(field);
  if (one.toLowerCase().endsWith(field.toLowerCase())) return [camelCase(one, 'set'), camelCase('known', fields)];
  return [camelCase(one, fields), camelCase('known', fields), camelCase(camelCase(one, field), 'set')];
}

function fieldWord(lookup: Lookup): string | undefined {
  const fields = fieldsOf(lookup);
  return fields.length > 0 && lookup.key?.reads.length === 1 ? `\`${fields.join('.')}\`` : undefined;
}

export function declareTable(
  draft: Draft,
  at: Node,
  lookups: readonly Lookup[],
  element: Node | undefined,
  isEmpty: boolean,
  names: string[] = [],
): Table {
  const lookup = lookups.find(({ gives }) => gives !== 'presence') ?? lookups[0]!;
  const [array, field] = [quoted(lookup.array, 'the array'), fieldWord(lookup)];
  draft.action =
    lookup.gives === 'presence'
      ? `Look it up in a Set of ${field ? `each ${field} in ` : ''}${array}`
      : `Look it up in a Map of ${array}${field ? ` by ${field}` : ''}`;
  const types = typeArguments(draft, lookups, lookup, typeSeenFrom(at, element), isEmpty);
  return {
    name: declareName(draft, at, ...(lookup.gives === 'presence' ? names : []), ...namesFor(lookup)),
    lookup,
    lookups,
    types,
  };
}

export function emptyTable({ name, lookup, types }: Table): Code {
  return declaration('const', name, js`new ${lookup.gives === 'presence' ? 'Set' : 'Map'}${types}()`);
}

/** The statements that enter one element. Only the first with each key counts, unless `isNew` says that it is. */
export function entering(
  draft: Draft,
  { name, lookup }: Table,
  at: Node,
  element: Piece,
  position: Piece,
  isNew = false,
): Code[] {
  const key = keyOf(lookup, element);
  if (lookup.gives === 'presence') return [statement`${name}.add(${key})`];
  if (lookup.gives !== 'group') {
    const entry = statement`${name}.set(${key}, ${lookup.gives === 'position' ? position : element})`;
    return [isNew ? entry : compound(js`if (!${name}.has(${key}))`, [entry])];
  }
  const group = localName(draft, at, 'group', 'bucket', 'matches');
  return [
    declaration('const', group, js`${name}.get(${key}) ?? []`),
    statement`${group}.push(${element})`,
    statement`${name}.set(${key}, ${group})`,
  ];
}

/** The statements that build the table with a loop or a callback as `region` is one or the other. */
export function filledTable(draft: Draft, table: Table, region: Node): Code[] {
  const { name, lookup, types } = table;
  const { array, gives, key } = lookup;
  const own = key?.parameter.type === 'Identifier' ? key.parameter.name : undefined;
  const element = localName(draft, array, own, singularOf(wordOf(array)), 'item', 'element', 'entry');
  if (gives === 'presence') {
    const keys = fieldKeyOf(lookup) ? js`${array}.map(${arrow([element], keyOf(lookup, element))})` : array;
    return [declaration('const', name, js`new Set${types}(${keys})`)];
  }
  if (isMadeFromPairs(draft, gives)) {
    draft.provided(`no two elements have the same ${fieldWord(lookup) ?? 'key'}`);
    const pair = js`[${keyOf(lookup, element)}, ${element}]`;
    return [declaration('const', name, js`new Map${types}(${array}.map(${arrow([element], pair)}))`)];
  }
  const index = localName(draft, array, 'index', 'position', 'i');
  const body = entering(draft, table, array, element, index);
  const callback = arrow(gives === 'position' ? [element, index] : [element], block(body));
  const isPlainLoop = region.type === 'ForOfStatement' && gives !== 'position';
  return [
    emptyTable(table),
    isPlainLoop ? compound(js`for (const ${element} of ${array})`, body) : statement`${array}.forEach(${callback})`,
  ];
}

/** Whether the array that a call gives is only looked at, so that equal keys may share one. */
function isOnlyRead(result: Node): boolean {
  const parent = consumerOf(result);
  const variable = parent.type === 'VariableDeclarator' ? variableOf(parent.id) : undefined;
  // Another rule's fix may turn `group = [...group, item]` into a push.
  if (variable)
    return (
      !isPublic(variable) &&
      !isReassigned(variable) &&
      readsOf(variable).every(read => leavesUnchanged(read)) &&
      historyOf({ root: variable, path: [] }).sightings.every(({ uses }) => uses.every(({ kind }) => kind === 'read'))
    );
  const method = methodOn(result);
  const seesArray = method && ITERATORS.has(method.name) && !ignoresArgument(method.args[0], 2);
  return leavesUnchanged(result) && !seesArray;
}

/** The code that a table's answer replaces, and that answer. */
export function answerFrom(table: Piece, { node, array, needle, test, gives }: Lookup): [Node, Code] {
  const found = js`${table}.get(${needle})`;
  if (test) {
    const negationOf = ({ parent }: Node) =>
      parent?.type === 'UnaryExpression' && parent.operator === '!' ? parent : undefined;
    // `has` gives a boolean, which needs no `!!`.
    const once = negationOf(test.node);
    const needless = test.ifAbsent ? once : once && negationOf(once);
    return [needless ?? test.node, boolean(js`${table}.has(${needle})`, needless !== undefined || !test.ifAbsent)];
  }
  if (gives === 'element') return [node, found];
  if (gives === 'position') return [node, js`${found} ?? -1`];
  const canShare =
    keyName(consumerOf(node)) === 'length' ? !isWritten(consumerOf(node)) : isOnlyRead(node) && !isPushedTo(array);
  return [node, canShare ? js`${found} ?? []` : js`${found}?.slice() ?? []`];
}

export function lookIn(draft: Draft, table: Piece, lookup: Lookup): void {
  replace(draft, ...answerFrom(table, lookup));
}
