// Shapes from type annotations without the type checker.
import { importedNode } from '../project/exports.ts';
import { exportOf } from '../project/imports.ts';
import { annotationOf, castOf, isClass, isNamed, keyName, type Node, type Of } from '../syntax/ast.ts';
import { deeper } from '../syntax/memo.ts';
import { lookUp, variableOf, type Variable } from '../syntax/scope.ts';
import { changeable } from './changes.ts';
import { importedDeclaration } from './definitions.ts';
import { enumMemberShape, enumType } from './enums.ts';
import { isFlowType, shapeOfFlowType } from './flow-types.ts';
import { instanceOf } from './instances.ts';
import { declaredShapeOf } from './shape-of.ts';
import {
  BOOLEAN,
  comingFrom,
  elementOf,
  is,
  isWide,
  literalShape,
  mayBe,
  memberOf,
  NULL,
  NUMBER,
  refined,
  STRING,
  UNDEFINED,
  union,
  UNKNOWN,
  type Shape,
} from './shape.ts';
import { asReadonly, builtInType, intersection, keysOfType, partOf, recordType } from './utility-types.ts';

/** The arguments given for the type parameters in scope. */
export type Bindings = ReadonlyMap<Variable, () => Shape>;
const NO_BINDINGS: Bindings = new Map();

/** `void` is not among them: a function of that type may return anything. */
const KEYWORDS: Partial<Record<`${Node['type']}`, Shape>> = {
  TSStringKeyword: STRING,
  TSTemplateLiteralType: refined(STRING),
  TSNumberKeyword: NUMBER,
  TSBooleanKeyword: BOOLEAN,
  TSTypePredicate: BOOLEAN,
  TSBigIntKeyword: [{ kind: 'bigint' }],
  TSSymbolKeyword: [{ kind: 'symbol' }],
  TSNullKeyword: NULL,
  TSUndefinedKeyword: UNDEFINED,
};

/** The annotation of a name or a field, in TypeScript or in Flow. */
export function typeWrittenOn(node: Node): Node | undefined {
  const annotation = 'typeAnnotation' in node ? node.typeAnnotation : undefined;
  return annotation?.type.endsWith('TypeAnnotation')
    ? (annotation as Of<'TSTypeAnnotation'>).typeAnnotation
    : undefined;
}

export function shapeOfType(type: Node | undefined, bindings = NO_BINDINGS): Shape {
  if (!type) return UNKNOWN;
  if (isFlowType(type)) return shapeOfFlowType(type as never);
  const of = (inner: Node | undefined) => shapeOfType(inner, bindings);
  return deeper(UNKNOWN, (): Shape => {
    switch (type.type) {
      case 'TSLiteralType':
        return literalShape(type.literal);
      case 'TSArrayType':
        return [{ kind: 'array', element: () => of(type.elementType) }];
      case 'TSTupleType': {
        const varies = (element: Node) =>
          element.type === 'TSRestType' ||
          element.type === 'TSOptionalType' ||
          ('optional' in element && element.optional);
        const size = type.elementTypes.some(varies) ? undefined : type.elementTypes.length;
        return [
          {
            kind: 'array',
            size,
            isRefined: true,
            element: () => union(type.elementTypes.map(of)),
          },
        ];
      }
      case 'TSNamedTupleMember':
        return of(type.elementType);
      case 'TSRestType':
        return elementOf(of(type.typeAnnotation));
      case 'TSTypeOperator':
        if (type.operator === 'keyof') return keysOfType(of(type.typeAnnotation));
        return type.operator === 'readonly' ? asReadonly(of(type.typeAnnotation)) : UNKNOWN;
      case 'TSTypeQuery':
        return type.exprName.type === 'Identifier' ? typeOfValue(type.exprName) : UNKNOWN;
      case 'TSIntersectionType':
        return intersection(type.types.map(of));
      case 'TSMappedType': {
        if (!type.constraint || type.nameType) return UNKNOWN;
        const key = of(type.constraint);
        // Over `keyof T` it keeps the kind of `T`, which may be an array.
        if (mayBe(key)) return UNKNOWN;
        const record = [{ ...recordType(key, () => of(type.typeAnnotation)), readonly: Boolean(type.readonly) }];
        return type.optional ? partOf(record) : record;
      }
      case 'TSUnionType':
        return union(type.types.map(of));
      case 'TSFunctionType': {
        const takes = (position: number) => {
          const parameters = type.params.filter(each => !isNamed(each, 'this'));
          const parameter = parameters.some(each => each.type === 'RestElement') ? undefined : parameters[position];
          return withOptional(
            of(parameter && annotationOf(parameter)),
            (parameter as Of<'Identifier'> | undefined)?.optional,
          );
        };
        return [{ kind: 'function', result: () => of(type.returnType?.typeAnnotation), takes }];
      }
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

/** `typeof name`. Only under `as const` does the type keep what is known of this one value. */
function typeOfValue(name: Node): Shape {
  const declaration = importedDeclaration(name) ?? variableOf(name)?.defs[0]?.node;
  const init = declaration?.type === 'VariableDeclarator' ? declaration.init : undefined;
  const shape = declaredShapeOf(name);
  if (init?.type === 'TSAsExpression' && !castOf(init)) return asReadonly(shape);
  return declaration?.type === 'TSEnumDeclaration' ? shape : changeable(shape, name);
}

function withOptional(shape: Shape, isOptional: boolean | undefined): Shape {
  return isOptional ? union([shape, UNDEFINED]) : shape;
}

export function isOverloaded(members: readonly Node[], name: string): boolean {
  return members.filter(member => keyName(member) === name).length > 1;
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
  const indexed = inherited.find(base => base.index);
  if (!signature && !indexed && names.every(name => name === 'length')) return UNKNOWN;
  const element = signature ? () => shapeOfType(annotationOf(signature), bindings) : indexed?.element;
  const member = (name: string): Shape => {
    const found = members.find(candidate => keyName(candidate) === name);
    if (found?.type === 'TSMethodSignature' && found.kind !== 'method')
      return found.kind === 'get' ? shapeOfType(found.returnType?.typeAnnotation, bindings) : UNKNOWN;
    if (found?.type === 'TSMethodSignature')
      return isOverloaded(members, name)
        ? [{ kind: 'function' }]
        : [{ kind: 'function', result: () => shapeOfType(found.returnType?.typeAnnotation, bindings) }];
    if (found?.type === 'TSPropertySignature')
      return withOptional(shapeOfType(annotationOf(found), bindings), found.optional);
    if (signature && !names.includes(name)) return element!();
    return inherited.length > 0 ? memberOf(inherited, name) : UNKNOWN;
  };
  const keyType = signature?.parameters[0] && shapeOfType(annotationOf(signature.parameters[0]));
  const index = keyType ? (is(keyType, 'number') ? 'number' : 'string') : indexed?.index;
  const isReadonly = (candidate: Node) =>
    ('readonly' in candidate && candidate.readonly) ||
    (candidate.type === 'TSMethodSignature' && candidate.kind === 'get');
  const readonly = members.some(isReadonly) || inherited.some(base => base.readonly);
  const isClosed = !signature && inherited.every(base => base.isClosed);
  const isRefined = keyType?.some(key => !isWide(key)) ?? indexed?.isRefined;
  return [{ kind: 'object', identity, member, keys: () => names, element, index, isClosed, readonly, isRefined }];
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

const expanding = new Set<Node>();

/** A type that is defined by itself, as half-written code may be, would branch without end. */
function expanded(declaration: Node, expand: () => Shape): Shape {
  if (expanding.has(declaration)) return UNKNOWN;
  expanding.add(declaration);
  try {
    return deeper(UNKNOWN, expand);
  } finally {
    expanding.delete(declaration);
  }
}

export function namedType(name: Node, typeArguments: readonly Node[], bindings = NO_BINDINGS): Shape {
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
          parameter: declaration,
          isClosed: false,
          index: undefined,
        }))
      );
    case 'TSEnumDeclaration':
      return enumType(declaration);
    case 'TSTypeAliasDeclaration':
      return expanded(declaration, () => shapeOfType(declaration.typeAnnotation, bind(declaration, args)));
    case 'TSInterfaceDeclaration': {
      const inner = bind(declaration, args);
      const bases = () =>
        declaration.extends.map(base => namedType(base.expression, base.typeArguments?.params ?? [], inner));
      return expanded(declaration, () => objectType(declaration, declaration.body.body, bases(), inner));
    }
    default:
      return isClass(declaration) ? instanceOf(declaration, bind(declaration, args)) : UNKNOWN;
  }
}
