// The values that a name or a field is given, where nothing in sight adds to them afterwards.
import { exportOf } from '../project/imports.ts';
import {
  bindingOf,
  calledName,
  consumerOf,
  isClass,
  isWritten,
  keyName,
  parametersOf,
  unwrap,
  wrapped,
  type Call,
  type Member,
  type Node,
} from '../syntax/ast.ts';
import { membersOf, writesOf, type FieldWrite } from '../syntax/fields.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { deeper, memoBy, memoRecursive } from '../syntax/memo.ts';
import {
  builtInCalled,
  declaratorOf,
  readsOf,
  reassignmentsOf,
  resolved,
  variableOf,
  type Variable,
} from '../syntax/scope.ts';
import { closest, nodesMentioning } from '../syntax/tree.ts';
import { functionOf, importedDeclaration } from '../values/definitions.ts';

/** Whether a collection is passed to a function of the same file that adds to it. */
export function isFilledByCallee(mention: Node): boolean {
  const call = consumerOf(mention);
  const fn = call.type === 'CallExpression' && !exportOf(call.callee) ? functionOf(call.callee) : undefined;
  const parameter = fn && parametersOf(fn)[(call as Call).arguments.findIndex(each => each === wrapped(mention))];
  const variable = parameter && variableOf(bindingOf(parameter));
  return variable !== undefined && growsSomewhere(variable);
}

export function isGrownAt(mention: Node): boolean {
  const parent = consumerOf(mention);
  if (parent.type === 'CallExpression')
    return (
      (parent.arguments[0] === wrapped(mention) && /^(?:apply|call|assign)$/.test(calledName(parent) ?? '')) ||
      isFilledByCallee(mention)
    );
  if (parent.type !== 'MemberExpression' || parent.object !== wrapped(mention)) return false;
  const name = keyName(parent);
  return isWritten(parent)
    ? name === undefined || name === 'length'
    : /^(?:push|unshift|splice|add|set)$/.test(name ?? '');
}

const growsSomewhere: (variable: Variable) => boolean = memoRecursive(false, (variable: Variable) =>
  readsOf(variable).some(isGrownAt),
);

/** The value that a field is given, or a node that stands for an unknown one. */
function valueWritten({ value, target }: FieldWrite): Node {
  const write = consumerOf(target);
  return write.type === 'AssignmentExpression' && write.operator !== '=' ? write : (value ?? target);
}

const fieldUses = memoBy<File, { isGrown: boolean; isAssigned: boolean; values: Node[] }>();

/** What a file does with the fields of one name, whichever object they are on. */
export function usesOfField(member: Member) {
  const [file, name] = [fileOf(member), keyName(member)];
  return fieldUses(file, name, () => {
    const mentions = name ? nodesMentioning(file, name).filter(node => keyName(node) === name) : [];
    const values = name ? writesOf(file, name).map(valueWritten) : [];
    return { isGrown: mentions.some(isGrownAt), isAssigned: mentions.some(isWritten), values };
  });
}

function valuesOfMember(member: Member): Node[] | undefined {
  const name = keyName(member);
  const owner = resolved(member.object);
  if (owner.type === 'ThisExpression' || isClass(variableOf(owner)?.defs[0]?.node)) {
    const declaration = closest(member, isClass);
    const isField =
      owner.type !== 'ThisExpression' ||
      (declaration && membersOf(declaration).get(name ?? '')?.type === 'PropertyDefinition');
    return isField && !usesOfField(member).isGrown ? usesOfField(member).values : undefined;
  }
  const [record, other] = valuesOf(member.object) ?? [];
  const literal = record && !other ? unfrozen(record) : undefined;
  if (literal?.type !== 'ObjectExpression' || usesOfField(member).isGrown || usesOfField(member).isAssigned)
    return undefined;
  const properties = literal.properties.filter(each => name === undefined || (keyName(each) ?? name) === name);
  return properties.map(each => (each.type === 'Property' ? each.value : each));
}

/** All that a name or a member is ever given, in this file or the one that it is imported from, unless it is added to. */
export function valuesOf(node: Node): Node[] | undefined {
  return deeper(undefined, () => {
    const variable = variableOf(node);
    if (variable && growsSomewhere(variable)) return undefined;
    const imported = exportOf(node) && importedDeclaration(unwrap(node));
    if (imported) return imported.type === 'VariableDeclarator' ? valuesOf(imported.id) : [imported];
    if (node.type === 'MemberExpression') return valuesOfMember(node);
    const declaration = variable?.defs[0]?.node;
    if (declaration?.type === 'TSEnumDeclaration') return [declaration];
    const declarator = declaratorOf(variable);
    if (!declarator || /^For(?:Of|In)/.test(declarator.parent.parent.type)) return undefined;
    const writes = reassignmentsOf(variable!).map(consumerOf);
    const values = writes.map(write =>
      write.type === 'AssignmentExpression' && write.operator === '=' ? write.right : write,
    );
    return declarator.init ? [declarator.init, ...values] : values;
  });
}

export function unfrozen(value: Node): Node {
  const node = unwrap(value);
  return node.type === 'CallExpression' && builtInCalled(node) === 'Object.freeze'
    ? unwrap(node.arguments[0] ?? node)
    : node;
}
