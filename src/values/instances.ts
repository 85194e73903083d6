// The shape of a class's instances.
import { annotationOf, bindingOf, isFunction, isNamed, type ClassNode, type Node, type Of } from '../syntax/ast.ts';
import { membersOf } from '../syntax/fields.ts';
import { fileOf, isTypeScript } from '../syntax/file.ts';
import { deeper } from '../syntax/memo.ts';
import { ownerOfThis } from '../syntax/tree.ts';
import { isOverloaded, namedType, shapeOfType, typeWrittenOn, type Bindings } from './annotations.ts';
import { resultOfReplacement } from './changes.ts';
import { inferField, isSetAtConstruction } from './class-fields.ts';
import { lineageOf } from './definitions.ts';
import { returnedBy } from './shape-of.ts';
import { memberOf, UNDEFINED, union, UNKNOWN, type Shape } from './shape.ts';

/** The method or field of a class that a `this` belongs to. */
export function holderOfThis(node: Node): Of<'MethodDefinition' | 'PropertyDefinition'> | undefined {
  const owner = ownerOfThis(node);
  const member = isFunction(owner) ? owner.parent : owner;
  return member?.type === 'MethodDefinition' || member?.type === 'PropertyDefinition' ? member : undefined;
}

/** The class whose instance a `this` is. */
export function classOfThis(node: Node): ClassNode | undefined {
  const member = holderOfThis(node);
  if (!member || member.static) return undefined;
  const own = member.parent.parent;
  const [first] = isFunction(member.value) ? member.value.params : [];
  const stated = isNamed(first, 'this') ? annotationOf(first!) : undefined;
  const isOwn =
    stated?.type === 'TSTypeReference'
      ? isNamed(stated.typeName, own.id?.name ?? '')
      : !stated || stated.type === 'TSThisType';
  return isOwn ? own : undefined;
}

export function instanceOf(declaration: ClassNode, bindings?: Bindings): Shape {
  const { superClass } = declaration;
  const base = () => (superClass ? namedType(superClass, declaration.superTypeArguments?.params ?? [], bindings) : []);
  const isTyped = isTypeScript(fileOf(declaration));
  const member = (name: string): Shape => {
    const found = membersOf(declaration).get(name);
    if (found?.type === 'MethodDefinition' || found?.type === 'TSAbstractMethodDefinition') {
      const fn = found.value;
      if (found.kind === 'method' && !isFunction(fn) && isOverloaded(declaration.body.body, name))
        return [{ kind: 'function' }];
      // In TypeScript a body's result binds the methods that override it.
      const isInferred = isTyped && !fn.returnType && isFunction(fn);
      const result = () =>
        isInferred ? resultOfReplacement(returnedBy(fn)) : shapeOfType(fn.returnType?.typeAnnotation, bindings);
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
