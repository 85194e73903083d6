// The move that adds or drops a binding. What each name then resolves to is checked on the result.
import { mayBeReadEarly } from '../flow/unset.ts';
import { exportOf } from '../project/imports.ts';
import { annotationOf, isFunction, unwrap, type FunctionNode, type Node } from '../syntax/ast.ts';
import { memo, memoBy } from '../syntax/memo.ts';
import { isFree, isIdentifierName } from '../syntax/names.ts';
import { lookUp, variableOf } from '../syntax/scope.ts';
import { ancestorsBelow, closest, siblingsOf, statementAround } from '../syntax/tree.ts';
import { usesArguments } from '../syntax/uses-arguments.ts';
import { editOf } from '../text/edit.ts';
import type { NewVariable } from '../text/marks.ts';
import { Precedence } from '../text/precedence.ts';
import type { Code } from '../text/printer.ts';
import { js, member } from './code.ts';
import { Draft, refuse } from './draft.ts';
import { importedName, specifierOf, specifiersBeside } from './result/declarations.ts';

/** A new variable, to be used wherever code is. */
export type Name = Code & NewVariable;

/**
 * The names that autofixes bind: beside the statements of a node, somewhere within it, and in any node below it. They
 * are all applied in one pass, and cannot see each other.
 */
const claimsOn = memo<Node, Record<'declared' | 'local' | 'below', Set<string>>>(() => ({
  declared: new Set(),
  local: new Set(),
  below: new Set(),
}));
const lastSuffix = memoBy<Node, { value: number }>();

/** A `var` is seen all over its function. */
const reachOf = (draft: Draft, block: Node): Node =>
  draft.year < 2015 ? (closest(block, isFunction)?.body ?? draft.file.ast) : block;

/** Keeps other fixes from taking the names that an autofix binds, wherever one would hide the other. */
export function claimNames({ declared, locals }: Draft): void {
  for (const [name, block] of declared) claimsOn(block).declared.add(name);
  for (const [name, region] of locals) {
    claimsOn(region).local.add(name);
    for (const outer of ancestorsBelow(region, undefined)) claimsOn(outer).below.add(name);
  }
}

function isClaimed(name: string, region: Node, isDeclared: boolean): boolean {
  const { declared, local, below } = claimsOn(region);
  const hides = (outer: Node) => claimsOn(outer).local.has(name);
  return (
    declared.has(name) ||
    below.has(name) ||
    (isDeclared && local.has(name)) ||
    ancestorsBelow(region, undefined).some(hides)
  );
}

function named(text: string, isImported = false): Name {
  const name: Name = {
    text,
    isImported,
    print: printer => ({
      text: printer.marks.add({ kind: 'variable', variable: name }, text),
      precedence: Precedence.member,
    }),
  };
  return name;
}

function freeName(draft: Draft, region: Node, wishes: readonly (string | undefined)[], isDeclared: boolean): Name {
  const given = wishes
    .filter(wish => wish !== undefined)
    .filter(wish => !/^(?:require|module|exports|process)$/.test(wish));
  const isAvailable = (name: string) =>
    !draft.declared.has(name) && !isClaimed(name, region, isDeclared) && isFree(name, region);
  let name = given.find(isAvailable);
  if (name === undefined) {
    const stem = given.findLast(isIdentifierName) ?? 'item';
    const suffix = lastSuffix(region, stem, () => ({ value: 2 }));
    while (!isAvailable((name = `${stem}${suffix.value}`))) suffix.value++;
  }
  draft.locals.push([name, region]);
  return named(name);
}

/** A variable that lives in `region` alone, such as a new loop's or callback's. It takes the first wish that is free. */
export function localName(draft: Draft, region: Node, ...wishes: (string | undefined)[]): Name {
  return freeName(draft, region, wishes, false);
}

/** A variable that is declared beside the statement that holds `node`, or at the top of `node` if that is a body. */
export function declareName(draft: Draft, node: Node, ...wishes: (string | undefined)[]): Name {
  const statement = node.type === 'BlockStatement' && !siblingsOf(node) ? node : statementAround(node);
  const block = siblingsOf(statement) ? statement.parent! : statement;
  const region = block.type === 'SwitchCase' ? block.parent : block;
  const reach = isFunction(region.parent) ? region : reachOf(draft, region);
  const name = freeName(draft, reach, wishes, true);
  draft.declared.set(name.text, reach);
  return name;
}

/** The export `name` of the module or group that `callee` comes from. It is imported if need be. */
export function siblingExport(draft: Draft, callee: Node, name: string): Code {
  const inner = unwrap(callee);
  if (inner.type === 'MemberExpression') return member(inner.object, name);
  const variable = variableOf(inner) ?? refuse();
  const beside = specifierOf(variable);
  if (!beside) {
    const sibling = lookUp(name, inner);
    return sibling?.scope === variable.scope && !exportOf(inner) && !mayBeReadEarly(inner, sibling)
      ? js`${sibling}`
      : refuse('the function is out of reach');
  }
  const present = specifiersBeside(beside).find(other => importedName(other) === name);
  const binding = present && variableOf(present.type === 'Property' ? present.value : present.local);
  if (binding && lookUp(binding.name, inner) === binding) return js`${binding}`;
  const known = draft.imports.find(other => other.name === name && other.beside.parent === beside.parent);
  if (known) return known.local;
  const local = named(
    [name, `${name}List`].find(wish => isFree(wish, draft.file.ast)) ?? refuse('the name is taken'),
    true,
  );
  draft.imports.push({ name, local, beside });
  return local;
}

/** Drops the parameters after the first `count`, of which there is at least one. */
export function dropParameters(draft: Draft, fn: FunctionNode, count: number): void {
  if (usesArguments(fn)) refuse();
  const last = fn.params.at(-1)!;
  if (count < fn.params.length) editOf(draft).splice([fn.params[count - 1]!.range[1], last.range[1]], '', fn);
}

/** For a constant whose value is cast to the same type. */
export function dropAnnotation(draft: Draft, binding: Node): void {
  editOf(draft).splice(annotationOf(binding)!.parent!.range, '');
}
