// Where a file gives values to a field of some name.
import { isClass, keyName, unwrap, type ClassNode, type Node } from './ast.ts';
import type { File } from './file.ts';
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

export function writesOf(file: File, name: string): FieldWrite[] {
  return nodesMentioning(file, name)
    .flatMap(node => fieldWriteAt(node) ?? [])
    .filter(write => write.name === name);
}

export function classesIn(file: File): ClassNode[] {
  return nodesMentioning(file, 'class').filter(isClass);
}
