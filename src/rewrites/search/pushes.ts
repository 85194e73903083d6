// Keeps a table in step with the array that it stands for.
import { isPure } from '../../flow/effects.ts';
import { mayBeAbsentHere } from '../../flow/missing-values.ts';
import { mentionsIn } from '../../flow/stability.ts';
import { addBefore } from '../../moves/add-statement.ts';
import { declareName } from '../../moves/bindings.ts';
import { js } from '../../moves/code.ts';
import { Draft, refuse } from '../../moves/draft.ts';
import { canRepeat } from '../../moves/evaluate.ts';
import { replaceStatement } from '../../moves/replace.ts';
import { declaration, statement } from '../../moves/statement-code.ts';
import { singularOf } from '../../moves/words.ts';
import { fieldKeyOf, type Lookup } from '../../patterns/search/lookups.ts';
import { consumerOf, isOptional, keyName, methodOn, type MethodCall, type Node } from '../../syntax/ast.ts';
import { quoted } from '../../syntax/file.ts';
import { camelCase, wordFor } from '../../syntax/names.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { constantOf } from '../../syntax/scope.ts';
import { ancestorsBelow, descendants, functionAround, neighbourOf } from '../../syntax/tree.ts';
import { calleeOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, memberOf, present, PRIMITIVES } from '../../values/shape.ts';
import { fieldsOf } from './keys.ts';
import { entering, type Table } from './table.ts';

/** The push of one element, as a statement of its own, that a mention of an array is the receiver of. */
export function pushOn(mention: Node): MethodCall | undefined {
  const method = methodOn(mention);
  const isOne = method?.name === 'push' && method.args.length === 1 && method.args[0]!.type !== 'SpreadElement';
  return isOne && method.call.parent.type === 'ExpressionStatement' ? method : undefined;
}

/** The value in `name = value`, where that comes straight before a statement and runs no code. */
function madeJustBefore(name: Node, next: Node): Node | undefined {
  const previous = neighbourOf(next, -1);
  const set = previous?.type === 'ExpressionStatement' ? previous.expression : undefined;
  const isSet = set?.type === 'AssignmentExpression' && set.operator === '=' && isSame(set.left, name);
  return isSet && name.type === 'Identifier' && isPure(set.right) ? set.right : undefined;
}

/** Whether a push is all that follows from a failed search for the key that it adds. */
export function addsMissingKey({ call, args: [pushed] }: MethodCall, lookup: Lookup): boolean {
  const made = lookup.key && madeJustBefore(pushed!, call.parent);
  const added = made ?? pushed;
  const branch =
    call.parent.parent?.type === 'BlockStatement' && call.parent.parent.body.length === (made ? 2 : 1)
      ? call.parent.parent
      : call.parent;
  const [test, holder] = [branch.parent, consumerOf(lookup.node)];
  const [field, deeper] = fieldsOf(lookup);
  if (test?.type !== 'IfStatement') return false;
  const negatedIn = (node: Node) =>
    node.type === 'UnaryExpression' && node.operator === '!' ? node.argument : undefined;
  if (lookup.test && !lookup.key && branch === test.consequent) {
    const last = test.test.type === 'LogicalExpression' && test.test.operator === '&&' ? test.test.right : test.test;
    return lookup.test.node === (lookup.test.ifAbsent ? last : negatedIn(last)) && isSame(added!, lookup.needle);
  }
  const negated = negatedIn(test.test);
  if (holder.type !== 'VariableDeclarator' || neighbourOf(test, -1) !== holder.parent) return false;
  const isAbsent = isSame((branch === test.consequent ? negated : test.test) ?? test, holder.id);
  const property =
    added?.type === 'ObjectExpression'
      ? added.properties.findLast(each => (keyName(each) ?? field) === field)
      : undefined;
  return (
    isAbsent &&
    lookup.gives === 'element' &&
    !isOptional(lookup.key!.node) &&
    deeper === undefined &&
    isPath(lookup.key!.node) &&
    property?.type === 'Property' &&
    isSame(property.value, lookup.needle)
  );
}

/** A generic function may take its result's type from the array that it is pushed to. */
function isPlainCall(node: Node): boolean {
  const call = node.type === 'AwaitExpression' ? node.argument : node;
  return (
    call.type === 'CallExpression' &&
    !calleeOf(call.callee)?.typeParameters &&
    descendants(node).every(({ type }) => !/^(?:Object|Array|ArrowFunction)Expression$/.test(type)) &&
    is(shapeOf(node), 'string', 'number')
  );
}

/** Notes a condition unless the key of a new element can be read. */
export function checkHasKey(draft: Draft, { lookup }: Table, added: Node): void {
  if (fieldKeyOf(lookup) && is(shapeOf(added), 'nullish')) refuse('what is added has no key');
  if (draft.isProved && fieldKeyOf(lookup) && mayBeAbsentHere(added))
    draft.assumes('present', quoted(added, 'what is pushed'));
}

/** What is pushed need not declare a field that is optional in the elements. */
export function lacksKeyField(draft: Draft, lookup: Lookup, added: Node): boolean {
  let owner = shapeOf(added);
  return (draft.isTypeScript ? fieldsOf(lookup) : []).some(field => {
    const isLacking = owner.some(({ keys, index }) => (keys ? !keys().includes(field) : index !== undefined));
    owner = memberOf(present(owner), field);
    return isLacking;
  });
}

export function mirror(draft: Draft, table: Table, push: MethodCall, elementType: Node | undefined): void {
  const { call, receiver, args } = push;
  const added = args[0]!;
  if (added.type === 'AssignmentExpression') draft.differs('gives what is pushed a second name');
  checkHasKey(draft, table, added);
  const isCaught = ancestorsBelow(call, functionAround(call)).some(({ type }) => type === 'TryStatement');
  if (isCaught && !constantOf(receiver)) draft.provided(`${quoted(receiver, 'the array')} is not frozen`);
  const position = js`${receiver}.length`;
  const isNew = canRepeat(added) && table.lookups.some(lookup => addsMissingKey(push, lookup));
  const lacksKey = lacksKeyField(draft, table.lookup, added);
  const isBrief = !/^(?:Call|Conditional)Expression$/.test(added.type) && is(shapeOf(added), ...PRIMITIVES);
  const isSought = isNew && added.type === 'MemberExpression' && isPath(added.object) && isPath(added.property);
  if (
    !lacksKey &&
    canRepeat(added) &&
    mentionsIn(receiver, added).length === 0 &&
    (isPath(added) || (!fieldKeyOf(table.lookup) && (isSought || isBrief)))
  ) {
    addBefore(draft, call, entering(draft, table, call, added, position, isNew));
    return;
  }
  // Only a declared type gives a literal the same type outside the call as inside it.
  const needsType =
    lacksKey || (draft.isTypeScript && !/^(?:Member|Binary|Update)Expression$/.test(added.type) && !isPlainCall(added));
  if (needsType && !elementType) refuse('the element type has no name');
  const one = singularOf(wordFor(receiver));
  const element = declareName(draft, call, one, camelCase('new', one ?? 'item'), 'added');
  replaceStatement(draft, call.parent, [
    declaration('const', element, added, needsType ? elementType : undefined),
    ...entering(draft, table, call, element, position, isNew),
    statement`${receiver}.push(${element})`,
  ]);
}
