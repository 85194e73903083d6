// Where a file gives values to a field of some name.
import { bindingOf, isClass, keyName, unwrap, type ClassNode, type Node, type Of } from './ast.ts';
import { fileOf, type File } from './file.ts';
import { groupBy } from './groups.ts';
import { memo, memoBy } from './memo.ts';
import { surveyOf } from './survey.ts';
import { nodesMentioning } from './tree.ts';

export interface FieldWrite {
  name: string;
  value: Node | null;
  /** The assignment's target, the class field or the property of an object literal. */
  target: Node;
}

export function fieldWriteAt(node: Node): FieldWrite | undefined {
  if (node.type === 'PropertyDefinition' || (node.type === 'Property' && node.parent.type === 'ObjectExpression')) {
    const name = keyName(node);
    return name === undefined ? undefined : { name, target: node, value: node.value };
  }
  if (node.type !== 'AssignmentExpression' && node.type !== 'UpdateExpression') return undefined;
  const target = unwrap(node.type === 'UpdateExpression' ? node.argument : node.left);
  const name = keyName(target);
  return name === undefined ? undefined : { name, target, value: node.type === 'UpdateExpression' ? node : node.right };
}

const writes = memoBy<File, FieldWrite[]>();

export function writesOf(file: File, name: string): FieldWrite[] {
  return writes(file, name, () =>
    nodesMentioning(file, name)
      .flatMap(node => fieldWriteAt(node) ?? [])
      .filter(write => write.name === name),
  );
}

export function classesIn(file: File): ClassNode[] {
  return nodesMentioning(file, 'class').filter(isClass);
}

/** A class's fields, methods and accessors, with the fields that its constructor declares as parameters. */
export const membersOf = memo((declaration: ClassNode): ReadonlyMap<string, Node> => {
  const members = new Map<string, Node>();
  for (const member of declaration.body.body) {
    const name = keyName(member);
    if (member.type === 'MethodDefinition' && member.kind === 'constructor') {
      for (const parameter of member.value.params) {
        const binding = bindingOf(parameter);
        if (parameter.type === 'TSParameterProperty' && binding.type === 'Identifier')
          members.set(binding.name, parameter);
      }
    } else if (
      name !== undefined &&
      !('static' in member && member.static) &&
      !('kind' in member && member.kind === 'set')
    ) {
      // A field is the object's own, and hides a method or a getter wherever that stands.
      if (member.type === 'PropertyDefinition' || members.get(name)?.type !== 'PropertyDefinition')
        members.set(name, member);
    }
  }
  return members;
});

export function membersNamed(near: Node, name: string | undefined): Node[] {
  if (name === undefined) return [];
  return nodesMentioning(fileOf(near), name).filter(node => node.type === 'MemberExpression' && keyName(node) === name);
}

/** The operands of `delete`. */
export function deletedIn(file: File): Node[] {
  return nodesMentioning(file, 'delete', true).flatMap(node =>
    node.type === 'UnaryExpression' && node.operator === 'delete' ? [unwrap(node.argument)] : [],
  );
}

export const assignmentsByField = memo((file: File) => {
  const toMembers = surveyOf(file).assignments.filter(({ left }) => unwrap(left).type === 'MemberExpression');
  const nameOf = ({ left }: Of<'AssignmentExpression'>) => keyName(unwrap(left));
  return new Map(groupBy(toMembers, nameOf).map(group => [nameOf(group[0]!), group]));
});
