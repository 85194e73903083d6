// The shape of a field that has no annotation: all that the code gives it.
import {
  isClass,
  isNullish,
  isWritten,
  keyName,
  ownerOf,
  unwrap,
  type ClassNode,
  type Member,
  type Node,
  type Of,
} from '../syntax/ast.ts';
import { assignmentsByField, classesIn, deletedIn, fieldWriteAt, membersOf } from '../syntax/fields.ts';
import { fileOf, isTypeScript, type File } from '../syntax/file.ts';
import { deeper, memo, memoBy } from '../syntax/memo.ts';
import { variableOf } from '../syntax/scope.ts';
import { surveyOf } from '../syntax/survey.ts';
import { contains, descendants, ownNodes, precedes } from '../syntax/tree.ts';
import { changeable, replaceable } from './changes.ts';
import { classMadeBy, lineageOf, subclassesOf } from './definitions.ts';
import { fixedPoint } from './fixed-point.ts';
import { classOfThis } from './instances.ts';
import { declaredShapeOf, inferred } from './shape-of.ts';
import { UNDEFINED, union, UNKNOWN, type Shape } from './shape.ts';
import { sourcesOf } from './sources.ts';
import { unnamedWritesIn } from './unnamed-writes.ts';

const ownerIn = ({ left }: Of<'AssignmentExpression'>) => unwrap((unwrap(left) as Member).object);

function setsField(statement: Node | null, name: string): boolean {
  if (statement?.type === 'BlockStatement') return statement.body.some(inner => setsField(inner, name));
  if (statement?.type === 'IfStatement')
    return deeper(false, () => setsField(statement.consequent, name) && setsField(statement.alternate, name));
  const write = statement?.type === 'ExpressionStatement' ? fieldWriteAt(statement.expression) : undefined;
  return write?.name === name && ownerOf(write.target, name)?.type === 'ThisExpression';
}

/** Whether every instance has the field once it is constructed. */
export function isSetAtConstruction(declaration: ClassNode, name: string): boolean {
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

const isRelated = (one: ClassNode, other: ClassNode) =>
  lineageOf(one).includes(other) || lineageOf(other).includes(one);

/** A class that extends what it is given may end up above or below any other. */
function isMixin({ superClass }: ClassNode): boolean {
  return variableOf(superClass)?.defs[0]?.type === 'Parameter';
}

/** The initialisers and assignments that may reach the field: all of that name, but for those of an unrelated class. */
function valuesGiven(declaration: ClassNode, name: string): Node[] {
  const file = fileOf(declaration);
  const isTyped = isTypeScript(file);
  const mayReach = (assignment: Of<'AssignmentExpression'>) => {
    const owner = ownerIn(assignment);
    const other = owner.type === 'ThisExpression' ? classOfThis(owner) : undefined;
    if (!isTyped) return !other || isRelated(other, declaration) || isMixin(other);
    return other
      ? lineageOf(other).includes(declaration)
      : owner.type === 'ThisExpression' && contains(declaration, owner);
  };
  const initialisers = [declaration, ...subclassesOf(declaration, file)].flatMap(each => {
    const member = membersOf(each).get(name);
    return member?.type === 'PropertyDefinition' && member.value ? [member.value] : [];
  });
  const files = new Set(isTyped ? [file] : lineageOf(declaration).map(fileOf));
  return [...initialisers, ...[...files].flatMap(each => assignmentsByField(each).get(name) ?? []).filter(mayReach)];
}

/** The fields that a file deletes, or sets through a pattern or in the head of a loop. */
export const fieldsChangedOtherwise = memo((file: File) => {
  const { assignments, loops } = surveyOf(file);
  const targets = [
    ...assignments.flatMap(({ left }) => (left.type.endsWith('Pattern') ? descendants(left) : [])),
    ...loops.flatMap(loop => ('left' in loop ? descendants(loop.left) : [])),
    ...deletedIn(file),
  ];
  return new Set(targets.filter(node => node.type === 'MemberExpression' && isWritten(node)).map(keyName));
});

/** The classes whose instances an expression is seen to hold. */
export function classesBehind(object: Node): ClassNode[] {
  const classOf = (made: Node) =>
    made.type === 'ThisExpression' ? classOfThis(made) : made.type === 'NewExpression' ? classMadeBy(made) : undefined;
  return sourcesOf(object).map(classOf).filter(isClass);
}

/** The classes on whose instances a file may set any field, as `Object.assign(this, options)` does. */
const classesTakingAnyField = memo((file: File) => {
  const objects = new Set(unnamedWritesIn(file).map(({ object }) => variableOf(object)?.identifiers[0] ?? object));
  return [...new Set([...objects].flatMap(classesBehind))];
});

/** Whether a subclass or a mixin declares the field without a value that `valuesGiven` counts. */
function isRedeclared(declaration: ClassNode, name: string): boolean {
  return classesIn(fileOf(declaration)).some(other => {
    const member = other === declaration ? undefined : membersOf(other).get(name);
    const isInitialised = member?.type === 'PropertyDefinition' && member.value !== null;
    return member !== undefined && (isMixin(other) || (!isInitialised && lineageOf(other).includes(declaration)));
  });
}

function mayTakeAnything(declaration: ClassNode, name: string): boolean {
  return (
    isRedeclared(declaration, name) ||
    lineageOf(declaration)
      .map(fileOf)
      .some(
        file =>
          fieldsChangedOtherwise(file).has(name) ||
          classesTakingAnyField(file).some(other => isRelated(other, declaration)),
      )
  );
}

const fields = memoBy<ClassNode, { values: Node[]; isSet: boolean }>();

export function inferField(declaration: ClassNode, name: string, inherited: () => Shape): Shape {
  const member = membersOf(declaration).get(name);
  const field = fields(declaration, name, () => ({
    values: valuesGiven(declaration, name),
    isSet: isSetAtConstruction(declaration, name),
  }));
  const initial = () => (declaration.superClass && !member ? inherited() : UNDEFINED);
  if (!field.values.some(value => contains(declaration, value)))
    return declaration.superClass && !member ? union([inherited(), ...field.values.map(declaredShapeOf)]) : UNKNOWN;
  // Without `strictNullChecks`, a field that starts as null has the type `any`.
  const startsMissing = member?.type === 'PropertyDefinition' && member.value !== null && isNullish(member.value);
  const others = (isTypeScript(fileOf(declaration)) ? startsMissing : mayTakeAnything(declaration, name))
    ? UNKNOWN
    : [];
  return fixedPoint(field, () =>
    union([
      replaceable(changeable(union(field.values.map(inferred)), declaration)),
      field.isSet ? [] : initial(),
      others,
    ]),
  );
}
