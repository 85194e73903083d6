// Shapes from type annotations and class declarations, without the type checker.
import { importedNode } from '../project/exports.ts';
import { exportOf } from '../project/imports.ts';
import { annotationOf, bindingOf, isClass, keyName, type ClassNode, type Node, type Of } from '../syntax/ast.ts';
import { membersOf } from '../syntax/fields.ts';
import { deeper } from '../syntax/memo.ts';
import { lookUp, type Variable } from '../syntax/scope.ts';
import { lineageOf } from './definitions.ts';
import { enumMemberShape, enumType } from './enums.ts';
import { inferField } from './shape-of.ts';
import {
  BOOLEAN,
  comingFrom,
  elementOf,
  is,
  literalShape,
  memberOf,
  NULL,
  NUMBER,
  STRING,
  UNDEFINED,
  union,
  UNKNOWN,
  type Shape,
  type Variant,
} from './shape.ts';

/** The arguments given for the type parameters in scope. */
export type Bindings = ReadonlyMap<Variable, () => Shape>;
const NO_BINDINGS: Bindings = new Map();

const KEYWORDS: Partial<Record<`${Node['type']}`, Shape>> = {
  TSStringKeyword: STRING,
  TSTemplateLiteralType: STRING,
  TSNumberKeyword: NUMBER,
  TSBooleanKeyword: BOOLEAN,
  TSTypePredicate: BOOLEAN,
  TSBigIntKeyword: [{ kind: 'bigint' }],
  TSSymbolKeyword: [{ kind: 'symbol' }],
  TSNullKeyword: NULL,
  TSUndefinedKeyword: UNDEFINED,
  TSVoidKeyword: UNDEFINED,
};

const COLLECTIONS = new Map<string, Variant['kind']>([
  ['Array', 'array'],
  ['Set', 'set'],
  ['Map', 'map'],
]);

export function shapeOfType(type: Node | undefined, bindings = NO_BINDINGS): Shape {
  if (!type) return UNKNOWN;
  const of = (inner: Node | undefined) => shapeOfType(inner, bindings);
  return deeper(UNKNOWN, (): Shape => {
    switch (type.type) {
      case 'TSLiteralType':
        return literalShape(type.literal);
      case 'TSArrayType':
        return [{ kind: 'array', element: () => of(type.elementType) }];
      case 'TSTupleType': {
        const size = type.elementTypes.some(element => element.type === 'TSRestType')
          ? undefined
          : type.elementTypes.length;
        return [{ kind: 'array', size, element: () => union(type.elementTypes.map(of)) }];
      }
      case 'TSNamedTupleMember':
        return of(type.elementType);
      case 'TSRestType':
        return elementOf(of(type.typeAnnotation));
      case 'TSTypeOperator':
        return type.operator === 'readonly'
          ? of(type.typeAnnotation).map(variant => ({ ...variant, readonly: true }))
          : UNKNOWN;
      case 'TSUnionType':
        return union(type.types.map(of));
      case 'TSFunctionType':
        return [{ kind: 'function', result: () => of(type.returnType?.typeAnnotation) }];
      case 'TSTypeLiteral':
        return objectType(type, type.members, [], bindings);
      case 'TSIndexedAccessType': {
        const [key] = of(type.indexType);
        if (type.indexType.type === 'TSNumberKeyword') return elementOf(of(type.objectType));
        return type.indexType.type === 'TSLiteralType' ? memberOf(of(type.objectType), String(key?.literal)) : UNKNOWN;
      }
      case 'TSTypeReference':
        return namedType(type.typeName, type.typeArguments?.params ?? [], bindings);
      default:
        return KEYWORDS[type.type] ?? UNKNOWN;
    }
  });
}

function withOptional(shape: Shape, isOptional: boolean | undefined): Shape {
  return isOptional ? union([shape, UNDEFINED]) : shape;
}

function objectType(identity: Node, members: readonly Node[], bases: readonly Shape[], bindings: Bindings): Shape {
  const inherited = bases.flat();
  // An interface that extends an array, or something unknown, is no plain object.
  if (inherited.some(({ kind }) => kind !== 'object'))
    return inherited.map(({ origins }) => ({ kind: 'unknown', origins }));
  const signature = members.find(member => member.type === 'TSIndexSignature');
  const names = [
    ...members.flatMap(member => keyName(member) ?? []),
    ...inherited.flatMap(base => base.keys?.() ?? []),
  ];
  if (!signature && names.every(name => name === 'length')) return UNKNOWN;
  const element = signature && (() => shapeOfType(annotationOf(signature), bindings));
  const member = (name: string): Shape => {
    const found = members.find(candidate => keyName(candidate) === name);
    if (found?.type === 'TSMethodSignature')
      return [{ kind: 'function', result: () => shapeOfType(found.returnType?.typeAnnotation, bindings) }];
    if (found?.type === 'TSPropertySignature')
      return withOptional(shapeOfType(annotationOf(found), bindings), found.optional);
    return element?.() ?? (inherited.length > 0 ? memberOf(inherited, name) : UNKNOWN);
  };
  const keyType = signature && shapeOfType(annotationOf(signature.parameters[0]!));
  const index = keyType && (is(keyType, 'number') ? 'number' : 'string');
  const readonly =
    members.some(candidate => 'readonly' in candidate && candidate.readonly) || inherited.some(base => base.readonly);
  const isClosed = !signature && inherited.every(base => base.isClosed);
  return [{ kind: 'object', identity, member, keys: () => names, element, index, isClosed, readonly }];
}

function builtInType(name: string, args: (() => Shape)[]): Shape {
  const [first = () => UNKNOWN, second = () => UNKNOWN] = args;
  const kind = COLLECTIONS.get(name.replace(/^Readonly(?=.)/, ''));
  if (kind) return [{ kind, readonly: name.startsWith('Readonly'), element: kind === 'map' ? second : first }];
  if (name === 'Readonly') return first().map(variant => ({ ...variant, readonly: true }));
  if (name === 'Partial' || name === 'Required') return first();
  if (name !== 'Record') return UNKNOWN;
  const key = first();
  const isOpen = key.some(({ kind: keyKind, literal }) => keyKind === 'string' && literal === undefined);
  const index = isOpen ? 'string' : is(key, 'number') && key[0]?.literal === undefined ? 'number' : undefined;
  return [
    {
      kind: 'object',
      index,
      element: second,
      member: second,
      isClosed: key.every(({ literal }) => literal !== undefined),
    },
  ];
}

function bind(declaration: { typeParameters?: Of<'TSTypeParameterDeclaration'> }, args: (() => Shape)[]): Bindings {
  const bindings = new Map<Variable, () => Shape>();
  for (const [position, { name }] of (declaration.typeParameters?.params ?? []).entries()) {
    const variable = lookUp(name.name, name, 'type');
    if (variable && args[position]) bindings.set(variable, args[position]);
  }
  return bindings;
}

function enumMemberType(name: Node): Shape {
  const member = name.type === 'TSQualifiedName' ? enumMemberShape(name.left, name.right.name) : [];
  return member.length > 0 ? member : UNKNOWN;
}

function namedType(name: Node, typeArguments: readonly Node[], bindings = NO_BINDINGS): Shape {
  const args = typeArguments.map(argument => () => shapeOfType(argument, bindings));
  const imported = exportOf(name, 'type');
  if (imported) {
    const declared = importedNode(name, 'type');
    const shape = declared ? deeper(UNKNOWN, () => namedType(declared, typeArguments, bindings)) : enumMemberType(name);
    return comingFrom({ ...imported, via: 'type', methods: [] }, shape);
  }
  if (isClass(name)) return instanceOf(name, bind(name, args));
  if (name.type !== 'Identifier') return enumMemberType(name);
  const variable = lookUp(name.name, name, 'type') ?? lookUp(name.name, name);
  if (!variable) return builtInType(name.name, args);
  const declarations = variable.defs
    .map(({ node }): Node => (node.type === 'VariableDeclarator' && isClass(node.init) ? node.init : node))
    .filter(node => (node.type.startsWith('TS') && node.type !== 'TSModuleDeclaration') || isClass(node));
  const [declaration] = declarations;
  if (declarations.length !== 1) return UNKNOWN;
  switch (declaration?.type) {
    case 'TSTypeParameter':
      return (
        bindings.get(variable)?.() ??
        shapeOfType(declaration.constraint, bindings).map(variant => ({
          ...variant,
          isGeneric: true,
          isClosed: false,
          index: undefined,
        }))
      );
    case 'TSEnumDeclaration':
      return enumType(declaration);
    case 'TSTypeAliasDeclaration':
      return shapeOfType(declaration.typeAnnotation, bind(declaration, args));
    case 'TSInterfaceDeclaration': {
      const inner = bind(declaration, args);
      const bases = declaration.extends.map(base =>
        deeper(UNKNOWN, () => namedType(base.expression, base.typeArguments?.params ?? [], inner)),
      );
      return objectType(declaration, declaration.body.body, bases, inner);
    }
    default:
      return isClass(declaration) ? instanceOf(declaration, bind(declaration, args)) : UNKNOWN;
  }
}

export function instanceOf(declaration: ClassNode, bindings = NO_BINDINGS): Shape {
  const { superClass } = declaration;
  const base = () => (superClass ? namedType(superClass, declaration.superTypeArguments?.params ?? [], bindings) : []);
  const member = (name: string): Shape => {
    const found = membersOf(declaration).get(name);
    if (found?.type === 'MethodDefinition' || found?.type === 'TSAbstractMethodDefinition') {
      const result = () => shapeOfType(found.value.returnType?.typeAnnotation, bindings);
      return found.kind === 'get' ? result() : [{ kind: 'function', result }];
    }
    const field = found && bindingOf(found);
    const annotation = field && annotationOf(field);
    if (annotation)
      return withOptional(shapeOfType(annotation, bindings), 'optional' in field && field.optional === true);
    return found || !superClass ? inferField(declaration, name) : deeper(UNKNOWN, () => memberOf(base(), name));
  };
  const origins = () => deeper([], () => base().flatMap(variant => variant.origins?.() ?? []));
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
      origins,
    },
  ];
}
