// Shapes from the type checker. TypeScript itself is never imported, so its enums are not used either.
import type ts from 'typescript';
import { dotted } from '../project/imports.ts';
import { compilerNodeOf, moduleOfDeclaration, syntaxOf } from '../project/other-files.ts';
import { projectOf } from '../project/project.ts';
import { isTypeChecked } from '../project/target.ts';
import { isClass, type Node } from '../syntax/ast.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import {
  BOOLEAN,
  NULL,
  NUMBER,
  present,
  refined,
  STRING,
  UNDEFINED,
  union,
  UNKNOWN,
  type Origin,
  type Shape,
  type Variant,
} from './shape.ts';

const INTRINSICS = new Map<string | undefined, Shape>([
  ['string', STRING],
  ['number', NUMBER],
  ['boolean', BOOLEAN],
  ['true', [{ kind: 'boolean', literal: true }]],
  ['false', [{ kind: 'boolean', literal: false }]],
  ['bigint', [{ kind: 'bigint' }]],
  ['symbol', [{ kind: 'symbol' }]],
  ['null', NULL],
  ['undefined', UNDEFINED],
]);

function originsOf(type: ts.Type, cwd: string, depth = 0): Origin[] {
  const own = [type.getSymbol(), type.aliasSymbol].flatMap((symbol): Origin[] => {
    const declaration = symbol?.declarations?.[0];
    if (!declaration) return [];
    // A default export is known by the name that it is declared with.
    const name = (declaration as ts.NamedDeclaration).name?.getText() ?? symbol.name;
    const module = moduleOfDeclaration(declaration, cwd);
    return [name, dotted(module.name, name)].map(each => ({
      package: module.package,
      name: each,
      via: 'type',
      methods: [],
    }));
  });
  const declared = (type as Partial<ts.TypeReference>).target ?? type;
  return depth < 5 && declared.isClass()
    ? [...own, ...(declared.getBaseTypes() ?? []).flatMap(base => originsOf(base, cwd, depth + 1))]
    : own;
}

function isReadonly(checker: ts.TypeChecker, type: ts.Type): boolean {
  const isMarked = (symbol: ts.Symbol) =>
    symbol.declarations?.some(declaration => /^(?:\w+ )?(?:readonly\b|get )/.test(declaration.getText()));
  return (
    /readonly/i.test(type.aliasSymbol?.name ?? '') ||
    checker.getIndexInfosOfType(type).some(info => info.isReadonly) ||
    type.getProperties().some(isMarked)
  );
}

function objectShape(file: File, checker: ts.TypeChecker, type: ts.Type): Variant {
  const shapeOfChecked = checkedShapesIn(file);
  const names = type.getProperties().map(({ name }) => name);
  const [byString, byNumber] = [type.getStringIndexType(), type.getNumberIndexType()];
  const element = byString ?? byNumber;
  const isVague = !byString && names.every(name => name === 'length' || name.startsWith('__@'));
  const symbol = type.getSymbol();
  return {
    kind: isVague && (!byNumber || names.length > 0) ? 'unknown' : 'object',
    identity: symbol,
    keys: () => names,
    isClosed: !isVague && !element,
    index: byString ? 'string' : byNumber && 'number',
    element: element && (() => shapeOfChecked(element)),
    get readonly() {
      return isReadonly(checker, type);
    },
    member: name => {
      const property = type.getProperty(name);
      return property
        ? shapeOfChecked(checker.getTypeOfSymbol(property))
        : byString
          ? shapeOfChecked(byString)
          : UNKNOWN;
    },
    origins: () => originsOf(type, projectOf(file).cwd),
    owners: () =>
      type
        .getProperties()
        .flatMap(({ declarations = [] }) => declarations.filter(each => /^(?:\w+ )*[gs]et /.test(each.getText())))
        .map(({ parent }) => syntaxOf(parent, file))
        .filter(isClass),
    class: () => {
      const declaration = symbol?.valueDeclaration && syntaxOf(symbol.valueDeclaration, file);
      // The class itself has the same symbol as its instances.
      return isClass(declaration) && type.getConstructSignatures().length === 0 ? declaration : undefined;
    },
  };
}

/** As a type guard, the method would narrow every other type to `never`. */
const isTypeParameter = (type: ts.Type): boolean => type.isTypeParameter();

const checkedShapesIn = memo((file: File) => memo((type: ts.Type): Shape => readType(file, type)));

function readType(file: File, type: ts.Type): Shape {
  const shapeOfChecked = checkedShapesIn(file);
  const program = projectOf(file).program!;
  const checker = program.getTypeChecker();
  const { intrinsicName } = type as { intrinsicName?: string };
  if (intrinsicName !== undefined) return INTRINSICS.get(intrinsicName) ?? UNKNOWN;
  if (type.isUnion()) return union(type.types.map(shapeOfChecked));
  if (type.isStringLiteral()) return [{ kind: 'string', literal: type.value }];
  if (type.isNumberLiteral()) return [{ kind: 'number', literal: type.value }];
  const constraint = checker.getBaseConstraintOfType(type);
  if (constraint && constraint !== type) {
    return shapeOfChecked(constraint).map(variant =>
      variant.kind === 'object' ? { ...variant, isClosed: false, index: undefined } : { ...variant, isRefined: true },
    );
  }
  if (isTypeParameter(type)) return UNKNOWN;
  if (type.isIntersection()) {
    const branded = type.types
      .map(shapeOfChecked)
      .find(shape => shape.every(({ kind }) => kind !== 'object' && kind !== 'unknown'));
    if (branded) return refined(branded);
    if (type.types.some(isTypeParameter)) return UNKNOWN;
  }
  const argument = (position: number) => () => {
    const found = checker.getTypeArguments(type as ts.TypeReference)[position];
    return found ? shapeOfChecked(found) : UNKNOWN;
  };
  if (checker.isArrayType(type) || checker.isTupleType(type)) {
    const length = checker.getTypeOfSymbol(type.getProperty('length')!);
    const element = () => shapeOfChecked(type.getNumberIndexType() ?? checker.getAnyType());
    return [
      {
        kind: 'array',
        readonly: !type.getProperty('push'),
        size: length.isNumberLiteral() ? length.value : undefined,
        isRefined: checker.isTupleType(type) || undefined,
        element,
      },
    ];
  }
  const symbol = type.getSymbol();
  const collection = /^(Readonly)?(Set|Map)$/.exec(symbol?.name ?? '');
  const source = symbol?.declarations?.[0]?.getSourceFile();
  if (collection && source && program.isSourceFileDefaultLibrary(source)) {
    return [
      {
        kind: collection[2] === 'Set' ? 'set' : 'map',
        readonly: collection[1] !== undefined,
        element: argument(collection[2] === 'Set' ? 0 : 1),
      },
    ];
  }
  const apparent = checker.getApparentType(type).getSymbol()?.name;
  if (!symbol && (apparent === 'String' || apparent === 'BigInt'))
    return [{ kind: apparent === 'String' ? 'string' : 'bigint', isRefined: true }];
  const [signature] = type.getCallSignatures();
  if (signature) return [{ kind: 'function', result: () => shapeOfChecked(signature.getReturnType()) }];
  // Something that extends an array is spread by `concat`, but may override any method.
  return (type.getProperty('splice') ?? type.getProperty('lastIndexOf')) ? UNKNOWN : [objectShape(file, checker, type)];
}

/** `Partial<User>` and its like are declared by the compiler's library, but describe the project's own values. */
export function isOfPackage({ origins }: Variant): boolean {
  const all = origins?.() ?? [];
  const isMapped = all.some(({ package: home, name }) => home === 'typescript' && name === '__type');
  return !isMapped && all.some(origin => !/^[./]/.test(origin.package));
}

/**
 * The checker's answer, where the host provides one. In JavaScript that it does not check, it goes by a default or a
 * first value, so only a package's own types are taken from it.
 */
export function checkedShapeOf(node: Node): Shape | undefined {
  const { program } = projectOf(node);
  const compilerNode = program && compilerNodeOf(node);
  if (!compilerNode) return undefined;
  const shape = checkedShapesIn(fileOf(node))(program.getTypeChecker().getTypeAtLocation(compilerNode));
  return isTypeChecked(fileOf(node)) || (shape.some(isOfPackage) && present(shape).every(isOfPackage))
    ? shape
    : undefined;
}
