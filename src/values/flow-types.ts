// Shapes from Flow's annotations.
import type { Node } from '../syntax/ast.ts';
import { deeper } from '../syntax/memo.ts';
import { variableOf } from '../syntax/scope.ts';
import { arrayOf, BOOLEAN, is, NULL, NUMBER, STRING, UNDEFINED, union, UNKNOWN, type Shape } from './shape.ts';
import { builtInType } from './utility-types.ts';

interface FlowType {
  type: string;
  id?: Node;
  typeAnnotation?: FlowType;
  elementType?: FlowType;
  types?: FlowType[];
  right?: FlowType;
  typeParameters?: { params: FlowType[] } | null;
}

const KEYWORDS: Record<string, Shape | undefined> = {
  StringTypeAnnotation: STRING,
  NumberTypeAnnotation: NUMBER,
  BooleanTypeAnnotation: BOOLEAN,
  VoidTypeAnnotation: UNDEFINED,
  NullLiteralTypeAnnotation: NULL,
};

/** Flow may hold anything that is not modelled here to be read-only. */
const OPAQUE: Shape = [{ kind: 'unknown', readonly: true }];

export function isFlowType({ type }: Node): boolean {
  return /^(?!TS)\w+TypeAnnotation$/.test(type);
}

function named({ id, typeParameters }: FlowType): Shape {
  if (id?.type !== 'Identifier') return OPAQUE;
  const variable = variableOf(id);
  const alias = variable?.identifiers[0]?.parent as FlowType | undefined;
  if (variable) return alias?.type === 'TypeAlias' ? shapeOfFlowType(alias.right) : OPAQUE;
  const shape = builtInType(
    id.name,
    (typeParameters?.params ?? []).map(argument => () => shapeOfFlowType(argument)),
  );
  return is(shape, 'unknown') ? OPAQUE : shape;
}

export function shapeOfFlowType(type: FlowType | undefined): Shape {
  return deeper(OPAQUE, (): Shape => {
    switch (type?.type) {
      case 'ArrayTypeAnnotation':
        return arrayOf(() => shapeOfFlowType(type.elementType));
      case 'NullableTypeAnnotation':
        return union([shapeOfFlowType(type.typeAnnotation), NULL, UNDEFINED]);
      case 'UnionTypeAnnotation':
        return union((type.types ?? []).map(shapeOfFlowType));
      case 'GenericTypeAnnotation':
        return named(type);
      case 'AnyTypeAnnotation':
        return UNKNOWN;
      default:
        return KEYWORDS[type?.type ?? ''] ?? OPAQUE;
    }
  });
}
