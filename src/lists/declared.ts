// Recognises the list types of the catalog and of the user's settings.
import { dotted, importsOfFile, packageOf } from '../project/imports.ts';
import { specifiersIn, type Module } from '../project/modules.ts';
import { checkedPackagesOf } from '../project/other-files.ts';
import { projectOf } from '../project/project.ts';
import { argumentCount, type ListDeclaration, type ListPerfSettings } from '../project/settings-format.ts';
import { methodCall, unwrap, type Node } from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { resolved } from '../syntax/scope.ts';
import { shapeOf } from '../values/shape-of.ts';
import { present, type Origin } from '../values/shape.ts';
import { applicationAt, exportedNameOf, exportsOf, hasHelpers, usesSicpGlobals } from './calls.ts';
import { LIBRARIES, TRANSIENT_VIEWS } from './catalog/libraries.ts';
import { PAIR_LIBRARIES } from './catalog/pairs.ts';
import type { ListCall, ListFunction, ListType, Operation } from './list-type.ts';
import { hintsAtRole } from './names.ts';

interface DeclaredType extends ListType {
  declaration: ListDeclaration;
  operations: Operation[];
}

/** Methods that return a list of the same type in every library that has them. */
const KEEPS_TYPE = new Set(['filter', 'filterNot', 'map', 'flatMap', 'take', 'takeWhile', 'slice']);

function isExport(declaration: ListDeclaration, callee: Node, names: readonly string[]): boolean {
  return exportsOf(callee).some(found => isMember(declaration, found, names));
}

function isMember(
  declaration: ListDeclaration,
  found: { package: string; name: string },
  names: readonly string[],
): boolean {
  return found.package === declaration.package && names.some(name => found.name === dotted(declaration.export, name));
}

function typeOf(given: ListDeclaration): DeclaredType {
  const declaration = { ...given, package: given.package.replace(/^(\..*?)(?:\/index)?(?:\.[cm]?[jt]sx?)?$/, '$1') };
  const isPairs = PAIR_LIBRARIES.includes(given);
  const operations = declaration.operations.map(({ method, property, function: free, ...facts }): Operation => ({
    ...facts,
    name: (method ?? property ?? free)!,
    style: method ? 'method' : property ? 'property' : 'function',
    isExact: facts.gives === undefined && !isPairs,
  }));
  const isMadeBy = (value: Node, names: readonly string[], isBare = false) => {
    const call = unwrap(value);
    return (
      (call.type === 'CallExpression' || call.type === 'NewExpression') &&
      (!isBare || call.arguments.length === 0) &&
      isExport(declaration, call.callee, names)
    );
  };
  return {
    declaration,
    operations,
    persistent: declaration.persistent === true,
    lazy: declaration.lazy === true,
    // Pairs lie open, like the cells of the project's own lists, so that no call on them is taken on trust.
    fields: isPairs ? ['1'] : [],
    find: role => operations.find(operation => operation.role === role && operation.arguments === undefined),
    iterates: () => declaration.iterable === true,
    isEmptyList: value => isMadeBy(value, ['', ...(declaration.empty ?? [])], true),
    elementsIn: value =>
      value.type === 'CallExpression' && isMadeBy(value, declaration.of ?? []) ? value.arguments : undefined,
    isNewList: value => isMadeBy(value, ['', ...(declaration.factories ?? [])]),
  };
}

const CATALOG = [...LIBRARIES, ...PAIR_LIBRARIES].map(typeOf);

/** In a file that makes a changeable view, any list of that package may be one. Only its reading operations are known. */
const transientOf = memo(({ declaration }: DeclaredType) =>
  typeOf({
    ...declaration,
    persistent: false,
    operations: declaration.operations.filter(({ role }) => /^(?:length|isEmpty|index|read)$/.test(role)),
  }),
);

function asUsedIn(file: File, type: DeclaredType): DeclaredType {
  const mayChange =
    type.declaration.package === TRANSIENT_VIEWS.package && callsNamed(file, TRANSIENT_VIEWS.methods).length > 0;
  return mayChange ? transientOf(type) : type;
}

function readCatalog(given: ListPerfSettings) {
  const types = [...(given.lists ?? []).map(typeOf), ...CATALOG];
  const members = types.flatMap(({ operations }) => operations.filter(({ style }) => style !== 'function'));
  const packages = new Set(types.map(({ declaration }) => declaration.package.replace(/^\..*/, '.')));
  const functionNames = new Set(
    types.flatMap(({ operations }) =>
      operations.filter(({ style }) => style === 'function').map(({ name }) => name.split('.').at(-1)!),
    ),
  );
  return { types, packages, functionNames, memberNames: new Set(members.map(({ name }) => name)) };
}

/** Unlike a `memo`, this lasts from file to file. */
const catalogs = new WeakMap<ListPerfSettings, ReturnType<typeof readCatalog>>();

function catalogOf(given: ListPerfSettings): ReturnType<typeof readCatalog> {
  if (!catalogs.has(given)) catalogs.set(given, readCatalog(given));
  return catalogs.get(given)!;
}

export function isDeclaredMemberName(file: File, name: string): boolean {
  return catalogOf(projectOf(file).settings).memberNames.has(name);
}

/** Whether the checker may bring a declared list into any file, by way of the project's own modules. */
export function checksDeclaredList(file: File): boolean {
  const { packages } = catalogOf(projectOf(file).settings);
  return checkedPackagesOf(file).some(name => packages.has(name));
}

export function importsDeclaredList(file: File): boolean {
  const { packages } = catalogOf(projectOf(file).settings);
  return (
    packages.has('globalThis') ||
    usesSicpGlobals(file) ||
    importsOfFile(file).some(imported => packages.has(imported.package))
  );
}

/** Whether another module's text seems to import from a list's package. */
export function usesDeclaredList(module: Module, from: File): boolean {
  const { packages } = catalogOf(projectOf(from).settings);
  return specifiersIn(module).some(specifier => packages.has(specifier.startsWith('.') ? '.' : packageOf(specifier)));
}

function comesFrom({ declaration, operations }: DeclaredType, origin: Origin): boolean {
  if (origin.package !== declaration.package) return false;
  const isListResult = ({ role }: Operation) =>
    /^(?:append|appendAll|prepend|reverse|drop)$/.test(role) &&
    (declaration.persistent === true || role === 'appendAll');
  const results = operations.filter(isListResult).map(({ name }) => name);
  if (!origin.methods.every(name => KEEPS_TYPE.has(name) || results.includes(name))) return false;
  const names = origin.via === 'type' ? (declaration.typeNames ?? [declaration.export]) : (declaration.factories ?? []);
  return (
    names.includes(origin.name) ||
    isMember(declaration, origin, origin.via === 'type' ? names : ['', ...names, ...results])
  );
}

function isAfter(value: Node, methods: readonly string[]): boolean {
  for (let call = methodCall(resolved(value)); call; call = methodCall(resolved(call.receiver))) {
    if (methods.includes(call.name)) return true;
    if (call.name !== 'map') return false;
  }
  return false;
}

function declaredTypesOf(value: Node): DeclaredType[] {
  const origins = present(shapeOf(value)).map(variant => variant.origins?.() ?? []);
  if (origins.length === 0 || origins.some(each => each.length === 0)) return [];
  return catalogOf(projectOf(value).settings)
    .types.filter(
      type =>
        origins.every(each => each.some(origin => comesFrom(type, origin))) &&
        (!type.declaration.after || isAfter(value, type.declaration.after)),
    )
    .map(type => asUsedIn(fileOf(value), type));
}

export function declaredTypeOf(value: Node): ListType | undefined {
  return declaredTypesOf(value)[0];
}

/** A method call when `args` is given, and otherwise a property read. */
export function declaredMemberCall(
  node: Node,
  list: Node,
  name: string,
  args: Node[] | undefined,
): ListCall | undefined {
  if (!isDeclaredMemberName(fileOf(node), name)) return undefined;
  for (const type of declaredTypesOf(list)) {
    const operation = type.operations.find(
      candidate =>
        candidate.name === name &&
        (args
          ? candidate.style === 'method' && argumentCount(candidate) === args.length
          : candidate.style === 'property'),
    );
    // `append(x, false)` leaves off the option that makes it linear.
    const isOptionOff =
      operation?.arguments !== undefined &&
      args?.some(argument => argument.type === 'Literal' && argument.value === false);
    if (operation && !isOptionOff) return { node, type, operation, list, args: args ?? [] };
  }
  return undefined;
}

export function declaredFunction(reference: Node): ListFunction | undefined {
  const { types, functionNames } = catalogOf(projectOf(reference).settings);
  const name = exportedNameOf(reference);
  if (name === undefined || !(name === '' || functionNames.has(name) || hintsAtRole(name))) return undefined;
  for (const type of types) {
    const operation = type.operations.find(
      ({ style, name }) => style === 'function' && isExport(type.declaration, reference, [name]),
    );
    if (operation) return { type, operation };
  }
  return undefined;
}

export function declaredFunctionCall(node: Node): ListCall | undefined {
  const application = applicationAt(node);
  const found = application && declaredFunction(application.callee);
  if (!application || !found) return undefined;
  const { callee, args, isCurried } = application;
  const place = found.operation.list ?? 'first';
  if (args.length !== argumentCount(found.operation) + 1 || (isCurried && place === 'first')) return undefined;
  const list = args.at(isCurried || place === 'last' ? -1 : 0)!;
  return { node, ...found, list, args: args.filter(argument => argument !== list), callee };
}

/** Whether the catalog knows a package, for its lists or for its helpers. */
export function isCatalogPackage(name: string): boolean {
  return hasHelpers(name) || CATALOG.some(({ declaration }) => declaration.package === name);
}
