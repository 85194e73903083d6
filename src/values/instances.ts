// The shape of a class's instances: what the class declares, and what the file assigns to fields that it does not.
import {
  bindingOf,
  isClass,
  isFunction,
  keyName,
  ownerOf,
  unwrap,
  type ClassNode,
  type Member,
  type Node,
  type Of,
} from '../syntax/ast.ts';
import { fieldWriteAt, membersOf } from '../syntax/fields.ts';
import { fileOf, isTypeScript, type File } from '../syntax/file.ts';
import { groupBy } from '../syntax/groups.ts';
import { deeper, memo, memoBy } from '../syntax/memo.ts';
import { resolved } from '../syntax/scope.ts';
import { surveyOf } from '../syntax/survey.ts';
import { closest, contains, ownNodes, precedes } from '../syntax/tree.ts';
import { namedType, shapeOfType, typeWrittenOn, type Bindings } from './annotations.ts';
import { changeable } from './changes.ts';
import { definitionOf, lineageOf } from './definitions.ts';
import { fixedPoint } from './fixed-point.ts';
import { declaredShapeOf, inferred, returnedBy } from './shape-of.ts';
import { memberOf, UNDEFINED, union, UNKNOWN, type Shape } from './shape.ts';
import { unnamedWritesIn } from './unnamed-writes.ts';

export const assignmentsByField = memo((file: File) => {
  const toMembers = surveyOf(file).assignments.filter(({ left }) => unwrap(left).type === 'MemberExpression');
  const nameOf = ({ left }: Of<'AssignmentExpression'>) => keyName(unwrap(left));
  return new Map(groupBy(toMembers, nameOf).map(group => [nameOf(group[0]!), group]));
});

const ownerIn = ({ left }: Of<'AssignmentExpression'>) => unwrap((unwrap(left) as Member).object);

/** The class whose instance a `this` is. */
export function classOfThis(node: Node): ClassNode | undefined {
  const owner = closest(
    node,
    outer =>
      (isFunction(outer) && outer.type !== 'ArrowFunctionExpression') ||
      outer.type === 'PropertyDefinition' ||
      outer.type === 'StaticBlock',
  );
  const member = isFunction(owner) ? owner.parent : owner;
  const isOnInstance = (member?.type === 'MethodDefinition' || member?.type === 'PropertyDefinition') && !member.static;
  return isOnInstance ? member.parent.parent : undefined;
}

function setsField(statement: Node | null, name: string): boolean {
  if (statement?.type === 'BlockStatement') return statement.body.some(inner => setsField(inner, name));
  if (statement?.type === 'IfStatement')
    return deeper(false, () => setsField(statement.consequent, name) && setsField(statement.alternate, name));
  const write = statement?.type === 'ExpressionStatement' ? fieldWriteAt(statement.expression) : undefined;
  return write?.name === name && ownerOf(write.target, name)?.type === 'ThisExpression';
}

/** Whether every instance has the field once it is constructed. */
function isSetAtConstruction(declaration: ClassNode, name: string): boolean {
  const member = membersOf(declaration).get(name);
  if (member && (member.type !== 'PropertyDefinition' || member.value || member.declare)) return true;
  const constructor = declaration.body.body.findLast(
    each => each.type === 'MethodDefinition' && each.kind === 'constructor',
  );
  const body = constructor?.type === 'MethodDefinition' ? constructor.value.body : undefined;
  const setting = body?.body.find(statement => setsField(statement, name));
  const leavesEarly = (node: Node) => node.type === 'ReturnStatement' && precedes(node, setting!);
  return setting !== undefined && !ownNodes(body!).some(leavesEarly);
}

/** The assignments that may reach the field: all of that name, but for those to the `this` of something unrelated. */
function assignmentsTo(declaration: ClassNode, name: string): Of<'AssignmentExpression'>[] {
  const file = fileOf(declaration);
  return (assignmentsByField(file).get(name) ?? []).filter(assignment => {
    const owner = ownerIn(assignment);
    if (owner.type !== 'ThisExpression') return !isTypeScript(file);
    const other = classOfThis(owner);
    return other ? lineageOf(other).includes(declaration) : contains(declaration, owner);
  });
}

/** Whether the file may set any field of an instance, as `Object.assign(this, options)` does. */
const takesAnyField = memo((declaration: ClassNode) =>
  unnamedWritesIn(fileOf(declaration)).some(({ object }) => {
    const made = resolved(object);
    const owner =
      made.type === 'ThisExpression' ? classOfThis(made) : made.type === 'NewExpression' && definitionOf(made.callee);
    return (
      !!owner && isClass(owner) && (lineageOf(owner).includes(declaration) || lineageOf(declaration).includes(owner))
    );
  }),
);

const fields = memoBy<ClassNode, { values: Node[]; isSet: boolean }>();

function inferField(declaration: ClassNode, name: string, inherited: () => Shape): Shape {
  const member = membersOf(declaration).get(name);
  const field = fields(declaration, name, () => ({
    values: [member?.type === 'PropertyDefinition' ? member.value : null, ...assignmentsTo(declaration, name)].filter(
      value => value !== null,
    ),
    isSet: isSetAtConstruction(declaration, name),
  }));
  const initial = () => (declaration.superClass && !member ? inherited() : UNDEFINED);
  if (!field.values.some(value => contains(declaration, value)))
    return declaration.superClass && !member ? union([inherited(), ...field.values.map(declaredShapeOf)]) : UNKNOWN;
  const others = !isTypeScript(fileOf(declaration)) && takesAnyField(declaration) ? UNKNOWN : [];
  return fixedPoint(field, () =>
    union([changeable(union(field.values.map(inferred)), declaration), field.isSet ? [] : initial(), others]),
  );
}

export function instanceOf(declaration: ClassNode, bindings?: Bindings): Shape {
  const { superClass } = declaration;
  const base = () => (superClass ? namedType(superClass, declaration.superTypeArguments?.params ?? [], bindings) : []);
  const isTyped = isTypeScript(fileOf(declaration));
  const member = (name: string): Shape => {
    const found = membersOf(declaration).get(name);
    if (found?.type === 'MethodDefinition' || found?.type === 'TSAbstractMethodDefinition') {
      const fn = found.value;
      // In TypeScript a body's result binds the methods that override it.
      const isInferred = isTyped && !fn.returnType && isFunction(fn);
      const result = () => (isInferred ? returnedBy(fn) : shapeOfType(fn.returnType?.typeAnnotation, bindings));
      return found.kind === 'get' ? result() : [{ kind: 'function', result }];
    }
    const inherited = () => deeper(UNKNOWN, () => memberOf(base(), name));
    const field = found && bindingOf(found);
    const annotation = field && typeWrittenOn(field);
    if (!annotation) return isTyped && !found && superClass ? inherited() : inferField(declaration, name, inherited);
    const mayBeUnset = ('optional' in field && field.optional) || !isSetAtConstruction(declaration, name);
    return union([shapeOfType(annotation, bindings), mayBeUnset ? UNDEFINED : []]);
  };
  return [
    {
      // Only this needs the base classes, which may be in other files.
      get kind() {
        return lineageOf(declaration).at(-1)!.superClass ? 'unknown' : 'object';
      },
      identity: declaration,
      class: () => declaration,
      member,
      keys: () => [...membersOf(declaration).keys()],
      origins: () => deeper([], () => base().flatMap(variant => variant.origins?.() ?? [])),
    },
  ];
}
