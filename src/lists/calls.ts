// Reads data-first, data-last and piped calls of a library's function as one form.
import type ts from 'typescript';
import { dotted, exportOf, importOf, importsOfFile, type Export } from '../project/imports.ts';
import { checkedPackagesOf, declarationsOf, moduleOfDeclaration } from '../project/other-files.ts';
import { projectOf } from '../project/project.ts';
import { consumerOf, methodCall, unwrap, wrapped, type Node } from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { globalName } from '../syntax/scope.ts';
import { ARRAY_HELPERS, PIPE_PACKAGES, type ArrayHelper } from './catalog/array-helpers.ts';
import { SICP } from './catalog/pairs.ts';

export interface Application {
  callee: Node;
  /** All the arguments, in the order that the function receives them. */
  args: Node[];
  /** Whether the last argument is given apart from the others. */
  isCurried: boolean;
}

function isPipe(callee: Node): boolean {
  const imported = exportOf(callee);
  return imported !== undefined && PIPE_PACKAGES.includes(imported.package) && /(?:^|\.)pipe$/.test(imported.name);
}

/** `f(a, b)`, `f(a)(b)`, `pipe(b, f(a))` or `b.pipe(f(a))`. */
export const applicationAt = memo((node: Node): Application | undefined => {
  if (node.type !== 'CallExpression' || node.arguments.some(({ type }) => type === 'SpreadElement')) return undefined;
  const applied = (step: Node, data: Node): Application => {
    const inner = unwrap(step);
    return inner.type === 'CallExpression'
      ? { callee: inner.callee, args: [...inner.arguments, data], isCurried: true }
      : { callee: inner, args: [data], isCurried: false };
  };
  const [first, second] = node.arguments;
  const count = node.arguments.length;
  const method = methodCall(node);
  if (first && second && count === 2 && isPipe(node.callee)) return applied(second, first);
  if (first && count === 1 && method?.name === 'pipe' && !isPipe(node.callee)) return applied(first, method.receiver);
  if (first && count === 1 && unwrap(node.callee).type === 'CallExpression') return applied(node.callee, first);
  return { callee: node.callee, args: node.arguments, isCurried: false };
});

/** Whether a curried call is given its data on the spot, rather than kept as a function, as `flow(…)` would keep it. */
export function isAppliedAtOnce(curried: Node): boolean {
  const call = consumerOf(curried);
  if (call.type !== 'CallExpression') return false;
  if (isPipe(call.callee)) return call.arguments[0] !== wrapped(curried);
  const method = methodCall(call);
  // Ramda's `pipe` composes functions.
  return method ? method.name === 'pipe' && !exportOf(call.callee) : call.callee === wrapped(curried);
}

export const usesSicpGlobals = memo((file: File): boolean =>
  callsNamed(file, SICP.telltales).some(({ callee }) => callee.type === 'Identifier' && globalName(callee)),
);

/** A function that the host provides counts as an export of `globalThis`, and one of a global `_` as its own. */
function globalsNamed(callee: Node): Export[] {
  const name = globalName(callee);
  if (name === undefined) return [];
  if (name.startsWith('_.')) return [{ package: '_', name: name.slice(2) }];
  return ['globalThis', ...(usesSicpGlobals(fileOf(callee)) ? [SICP.package] : [])].map(from => ({
    package: from,
    name,
  }));
}

/** The last part of the name that a function is imported by. It takes no types, so it is asked before `exportsOf`. */
export function exportedNameOf(callee: Node): string | undefined {
  const imported = importOf(callee);
  const name = imported
    ? (imported.names.findLast(each => each !== 'default') ?? exportOf(callee)!.name)
    : globalName(callee);
  return name?.slice(name.lastIndexOf('.') + 1);
}

/** The exports that a function may be: the one that is imported, and with types the one that it is declared as. */
export const exportsOf = memo((callee: Node): Export[] => {
  const imported = exportOf(callee);
  if (!imported) return globalsNamed(callee);
  const declared = declarationsOf(unwrap(callee))
    .slice(0, 1)
    .flatMap(declaration => {
      const module = moduleOfDeclaration(declaration, projectOf(callee).cwd);
      const name = (declaration as ts.NamedDeclaration).name?.getText() ?? '';
      if (imported.package === module.package) return [];
      return [name, dotted(module.name, name)].map(each => ({ package: module.package, name: each }));
    });
  return [imported, ...declared];
});

export interface HelperCall {
  does: ArrayHelper['does'];
  package: string;
  /** The array first. A fold has its function second and its seed third. */
  operands: (Node | undefined)[];
  /** Which parameter of a fold's function is the accumulator. */
  accumulator: number;
}

const HELPER_PACKAGES = new Set(ARRAY_HELPERS.flatMap(({ packages }) => packages));

const HELPER_NAMES = new Set(ARRAY_HELPERS.flatMap(({ names }) => names));
/** What an import may name to reach a helper: the helper, its module or its package. */
const HELPER_PATHS = new Set(['', ...[...HELPER_NAMES].flatMap(name => [name, name.split('.')[0]!])]);

const HELPER_WORDS = new Set(['', ...[...HELPER_NAMES].flatMap(name => name.split('.'))]);

/** Each of lodash's functions is also a package of its own, such as `lodash.reduceright`. */
function asOfWholeLibrary(found: Export): Export {
  if (!found.package.startsWith('lodash.')) return found;
  const name = [...HELPER_NAMES].find(each => `lodash.${each.toLowerCase()}` === found.package);
  return { package: 'lodash', name: name ?? '' };
}

export const hasHelpers = (name: string) => HELPER_PACKAGES.has(name) || name.startsWith('lodash.');

/** With types, a helper can also come through a module of the project. */
export const mayUseHelpers = memo(
  (file: File): boolean =>
    checkedPackagesOf(file).some(hasHelpers) ||
    /\b_\s*\./.test(file.text) ||
    importsOfFile(file).some(
      ({ package: name, node }) =>
        hasHelpers(name) &&
        (node.type !== 'ImportDeclaration' ||
          node.specifiers.some(({ local }) => HELPER_PATHS.has(exportOf(local)?.name ?? '?'))),
    ),
);

/** `R.__` and `fp.__` leave a gap that a later call fills. */
function isPlaceholder(argument: Node): boolean {
  return /(?:^|\.)(?:__|placeholder)$/.test(exportOf(argument)?.name ?? '');
}

function operandsOf(
  helper: ArrayHelper,
  { args: written, isCurried }: Application,
): HelperCall['operands'] | undefined {
  const leavesLast = !isCurried && written.length === helper.arity && written.slice(-1).some(isPlaceholder);
  const args = leavesLast ? written.slice(0, -1) : written;
  if (args.some(isPlaceholder)) return undefined;
  if (helper.arity === undefined) return args;
  const awaitsData =
    !isCurried && args.length === helper.arity - 1 && (helper.does === 'fold' || helper.does === 'iterate');
  const order = isCurried || awaitsData ? helper.curried : helper.order;
  if (!order || (args.length !== helper.arity && !awaitsData)) return undefined;
  return order.map((_, operand) => args[order.indexOf(operand)]);
}

/** The utility library's array function that an expression names. */
export function helperNamedBy(reference: Node): (ArrayHelper & { package: string }) | undefined {
  const word = mayUseHelpers(fileOf(reference)) ? exportedNameOf(reference) : undefined;
  for (const found of word !== undefined && HELPER_WORDS.has(word) ? exportsOf(reference) : []) {
    const { package: from, name } = asOfWholeLibrary(found);
    const helper =
      HELPER_NAMES.has(name) &&
      ARRAY_HELPERS.find(({ packages, names }) => packages.includes(from) && names.includes(name));
    if (helper) return { ...helper, package: from };
  }
  return undefined;
}

/** The call of a utility library's array function that `node` is. A curried call may still lack its array. */
export function helperCallAt(node: Node): HelperCall | undefined {
  return node.type === 'CallExpression' && mayUseHelpers(fileOf(node)) ? readHelperCall(node) : undefined;
}

const readHelperCall = memo((node: Node): HelperCall | undefined => {
  const application = applicationAt(node);
  const helper = application && helperNamedBy(application.callee);
  const operands = helper && operandsOf(helper, application);
  return operands && { does: helper.does, package: helper.package, operands, accumulator: helper.isFlipped ? 1 : 0 };
});
