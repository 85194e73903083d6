// Whether an operand of `concat`, of unknown type, is meant as one element. It decides which suggestion is made.
import { isArrayRatherThanText } from '../../flow/costs/long-arrays.ts';
import type { Part } from '../../flow/parts.ts';
import { repetitionsAround } from '../../flow/repetition.ts';
import { alternativesOf, calledName, consumerOf, keyName, methodCall, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { isSame } from '../../syntax/same.ts';
import { resolved, variableOf } from '../../syntax/scope.ts';
import { descendants, statementAround } from '../../syntax/tree.ts';
import { STRING_ONLY } from '../../values/built-ins.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { usageOf } from '../../values/usage.ts';
import { refuse, type Draft } from '../draft.ts';
import type { Addition } from './order.ts';

const NAMES_ONE = /(?:^|[a-z](?=[A-Z]))(?:[iI]d|[nN]ame|[kK]ey|[tT]itle|[lL]abel|[tT]ext|[uU]rl)$/;

/** Whether it has fields, is named or made as a string is, starts a list, or has just been searched for. */
export function looksLikeElement({ kind, node }: Part): boolean {
  if (kind !== 'either' || shapeOf(node).some(variant => variant.kind === 'array') || usageOf(node).isProbed)
    return false;
  const statement = statementAround(node);
  const guard = [statement.parent, statement.parent?.parent].find(outer => outer?.type === 'IfStatement');
  const isTakenAsOne = (other: Node) => {
    const isSearch = other.type === 'CallExpression' && /^(?:includes|indexOf)$/.test(calledName(other) ?? '');
    const [only, another] = other.type === 'ArrayExpression' ? other.elements : isSearch ? other.arguments : [];
    return !!only && !another && isSame(only, node);
  };
  const made = methodCall(resolved(node))?.name ?? '';
  return (
    usageOf(node).asOther ||
    (STRING_ONLY.has(made) && !/^(?:split|match)/.test(made)) ||
    NAMES_ONE.test((node.type === 'Identifier' ? node.name : keyName(node)) ?? '') ||
    [statement, ...(guard ? [guard.test] : [])].flatMap(each => descendants(each)).some(isTakenAsOne)
  );
}

/** What goes into a bucket is the loop's element or a field, unless its name or its uses say that it is a list. */
function isGrouped({ place }: Addition, { kind, node }: Part): boolean {
  const binding = variableOf(node)?.identifiers[0];
  const isElement = ({ repeated }: { repeated: Node }) =>
    [binding?.parent, binding?.parent.parent?.parent].includes(repeated);
  return (
    kind === 'either' &&
    is(shapeOf(node), 'unknown') &&
    place.path.some(step => 'key' in step) &&
    (keyName(node) !== undefined || repetitionsAround(node).some(isElement)) &&
    !isArrayRatherThanText(node)
  );
}

export function withGuessedKind(draft: Draft, addition: Addition, part: Part): Part {
  const choice = consumerOf(addition.node);
  // In `key in all ? [].concat(all[key], value) : value`, what is stored need not be an array.
  if (choice.type === 'ConditionalExpression' && part.kind !== 'items')
    if (alternativesOf(choice).some(other => isSame(other, part.node))) refuse('one value is stored without a list');
  if (!isGrouped(addition, part) && !looksLikeElement(part)) return part;
  draft.provided(`${quoted(part.node, 'what is added')} is never an array`);
  return { kind: 'item', node: part.node };
}
