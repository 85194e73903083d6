// What a file gives to the fields of one name, and where it may leave one out.
import { castOf, consumerOf, isWritten, keyName, unwrap, type Node } from '../../syntax/ast.ts';
import { callsNamed } from '../../syntax/call-sites.ts';
import { classesIn, membersNamed, membersOf, writesOf, type FieldWrite } from '../../syntax/fields.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { memo, memoBy } from '../../syntax/memo.ts';
import { declaratorOf, variableOf } from '../../syntax/scope.ts';
import { surveyOf } from '../../syntax/survey.ts';
import { nodesMentioning } from '../../syntax/tree.ts';
import { isOfPackage } from '../../values/checker.ts';
import { declaredShapeOf, shapeOf } from '../../values/shape-of.ts';
import { elementOf, mayBe, memberOf, present, type Shape } from '../../values/shape.ts';
import { givenTo } from './bindings.ts';
import { at, MISSING, type Sources } from './sources.ts';
import { addedAt, readersOfField } from './stores.ts';

function mayWriteByKey(target: Node, name: string): boolean {
  if (target.type !== 'MemberExpression' || keyName(target) !== undefined) return false;
  return (
    target.object.type === 'ThisExpression' ||
    declaredShapeOf(target.property).some(({ isGeneric }) => isGeneric) ||
    shapeOf(target.property).some(({ literal }) => literal === name)
  );
}

const isStaticNamed = (member: Node, name: string) => 'static' in member && member.static && keyName(member) === name;

/** The fields that a value or its elements may lack, although it is cast to a type with them, as in `{} as User`. */
export const leftOutByCasts = memo((file: File): ReadonlySet<string> => {
  const lacking = (own: Shape, stated: Shape) =>
    present(stated)
      .flatMap(({ keys }) => keys?.() ?? [])
      .filter(key =>
        present(own).some(
          variant =>
            variant.kind === 'object' &&
            // A cast of a `Node` to `HTMLElement` would put hundreds of common names in doubt.
            !(isOfPackage(variant) && present(stated).every(isOfPackage)) &&
            (!variant.keys?.().includes(key) || memberOf([variant], key).some(({ kind }) => kind === 'nullish')),
        ),
      );
  return new Set(
    [...nodesMentioning(file, 'as', true), ...(file.path.endsWith('ts') ? nodesMentioning(file, '<') : [])].flatMap(
      node => {
        if ((node.type !== 'TSAsExpression' && node.type !== 'TSTypeAssertion') || !castOf(node)) return [];
        const literal = unwrap(node).type === 'ObjectExpression';
        const [own, stated] = [(literal ? declaredShapeOf : shapeOf)(unwrap(node)), shapeOf(node)];
        return [...lacking(own, stated), ...lacking(elementOf(own), elementOf(stated))];
      },
    ),
  );
});

/** The objects whose fields a file copies into others. One that is missing gives none, whatever its type says. */
const mergedIn = memo((file: File): Node[] => [
  ...surveyOf(file).copies.flatMap(copy =>
    copy.type === 'ObjectExpression'
      ? copy.properties.flatMap(part => (part.type === 'SpreadElement' ? part.argument : []))
      : [],
  ),
  ...callsNamed(file, ['assign']).flatMap(call => call.arguments),
]);

const ofField = memoBy<Node, Sources>();

/** The values that a file gives to any field or method of the name that a node reads. */
export function valuesOfField(read: Node, depth: number): Sources {
  const [file, name] = [fileOf(read), keyName(read)!];
  const unset = depth === 0 ? MISSING : [];
  const ofMember = (member: Node | undefined) => {
    if (member?.type === 'TSParameterProperty') return givenTo(member, depth);
    if (!member || !('value' in member)) return [];
    // The compiler does not ask whether a static field is given a value.
    if (!member.value) return 'static' in member && member.static ? unset : [];
    return /^(?:MethodDefinition|AccessorProperty)$/.test(member.type) &&
      (member.value as Node).type !== 'TSEmptyBodyFunctionExpression'
      ? at(depth, member.value as Node)
      : [];
  };
  const ofNamespace = (node: Node) => {
    const variable = variableOf(node);
    if (variable?.scope.type !== 'tsModule' || variable.identifiers[0] !== node || variable.name !== name) return [];
    return declaratorOf(variable)?.init === null ? unset : at(depth, node);
  };
  // An optional field may hold undefined, which a spread then puts in the place of a required one.
  const mayOverwrite = ({ target, value }: FieldWrite) =>
    target.type === 'Property' &&
    declaredShapeOf(value!).some(({ kind, literal }) => kind === 'nullish' && literal !== null) &&
    mergedIn(file).length > 0;
  const ofMerged = (object: Node) => {
    if (!shapeOf(object).some(({ keys }) => keys?.().includes(name))) return [];
    return consumerOf(object).type === 'CallExpression' && mayBe(shapeOf(object), 'nullish') ? MISSING : at(0, object);
  };
  return ofField(file.ast, `${depth} ${name}`, () => [
    ...writesOf(file, name).flatMap(({ target, value }) =>
      target.type === 'MemberExpression' ? [] : at(depth, value),
    ),
    ...surveyOf(file).assignments.flatMap(({ left }) => (mayWriteByKey(left, name) ? givenTo(left, depth) : [])),
    ...(depth === 0 && (writesOf(file, name).some(mayOverwrite) || leftOutByCasts(file).has(name)) ? MISSING : []),
    ...(depth === 0 ? mergedIn(file).flatMap(ofMerged) : []),
    ...classesIn(file)
      .flatMap(each => [membersOf(each).get(name), ...each.body.body.filter(member => isStaticNamed(member, name))])
      .flatMap(ofMember),
    ...nodesMentioning(file, name).flatMap(ofNamespace),
    ...(depth > 0 ? at(depth, ...readersOfField(read).filter(({ type }) => type === 'Identifier')) : []),
    ...membersNamed(read, name).flatMap(member =>
      isWritten(member) && consumerOf(member).type !== 'UnaryExpression'
        ? givenTo(member, depth)
        : addedAt(member, depth),
    ),
  ]);
}
