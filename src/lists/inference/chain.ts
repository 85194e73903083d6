// How code outside a list's operations can walk its cells, if it can.
import { exportedAs, importedModule } from '../../project/exports.ts';
import { consumerOf, isClass, keyName, type ClassNode, type FunctionNode, type Node } from '../../syntax/ast.ts';
import { isTaggedHidden } from '../../syntax/doc-comments.ts';
import { membersOf, writesOf } from '../../syntax/fields.ts';
import { fileOf, isTypeScript, type File } from '../../syntax/file.ts';
import { lookUp } from '../../syntax/scope.ts';
import { definitionOf, lineageOf } from '../../values/definitions.ts';
import type { Maker } from '../../values/makers.ts';
import type { CellTest, Chain } from '../list-type.ts';
import { isForm, type Layout } from './layout.ts';
import { declaredVariableOf, makerAround, methodsIn, storedName } from './methods.ts';
import { nodesIn } from './walks.ts';

/** Whether code at `site` may read a member of a maker's objects. */
function isInReach(maker: Maker | undefined, name: string, site: Node): boolean {
  const owner = isClass(maker) ? (lineageOf(maker).find(each => membersOf(each).has(name)) ?? maker) : maker;
  const member = isClass(owner) ? membersOf(owner).get(name) : undefined;
  const isHidden =
    /^[#_]/.test(name) ||
    (member !== undefined && 'accessibility' in member && (member.accessibility ?? 'public') !== 'public') ||
    (owner !== undefined &&
      [member, ...writesOf(fileOf(owner), name).map(({ target }) => target)].some(
        each => each && isTaggedHidden(each),
      ));
  return !isHidden || (owner !== undefined && makerAround(site) === owner);
}

/** The name by which `site` can read a field: that of a plain getter for it, or its own. */
function nameInReach(maker: Maker | undefined, field: string, site: Node): string | undefined {
  const getters = [...(maker ? methodsIn(maker).keys() : [])].filter(
    name => name !== field && storedName(maker, name) === field,
  );
  return [...getters, field].find(name => isInReach(maker, name, site));
}

/** A tag that is a member of an enum cannot be written as a plain value, so the list's own code must write it so. */
function isComparedWithLiteral(key: string, functions: readonly FunctionNode[]): boolean {
  return functions.flatMap(nodesIn).some(node => {
    const parent = keyName(node) === key ? consumerOf(node) : undefined;
    if (parent?.type === 'SwitchStatement') return parent.cases.some(({ test }) => test?.type === 'Literal');
    return parent?.type === 'BinaryExpression' && [parent.left, parent.right].some(({ type }) => type === 'Literal');
  });
}

/** A name that a file imports from the module that exports a class. */
function importBeside(maker: ClassNode, name: string, file: File): Node | undefined {
  const exported = exportedAs(fileOf(maker), [name]);
  if (!exported || definitionOf(exported) !== maker) return undefined;
  const specifiers = file.ast.body.flatMap(node =>
    node.type === 'ImportDeclaration' && node.importKind !== 'type' ? node.specifiers : [],
  );
  return specifiers.find(
    each =>
      each.type === 'ImportSpecifier' &&
      each.importKind !== 'type' &&
      importedModule(each.local)?.path === fileOf(maker).path,
  )?.local;
}

function cellTestAt({ cell, ends }: Layout, functions: readonly FunctionNode[], site: Node): CellTest | undefined {
  if (ends.every(end => end === null || end === undefined)) return { kind: 'nullish', ends };
  for (const [key, value] of cell.tags) {
    const isTag = ends.every(end => isForm(end) && end.tags.has(key) && end.tags.get(key) !== value);
    if (
      isTag &&
      isInReach(cell.maker, key, site) &&
      (typeof value === 'boolean' || isComparedWithLiteral(key, functions))
    )
      return { kind: 'tag', key, value };
  }
  const [end] = ends;
  const constant = isForm(end) && ends.length === 1 && !isTypeScript(fileOf(site)) ? end.constant : undefined;
  const sentinel = constant && lookUp(constant.name, site);
  if (sentinel && declaredVariableOf(sentinel.identifiers[0]!) === constant)
    return { kind: 'sentinel', variable: sentinel };
  const { maker } = cell;
  // A walk that stops only at one constant, or round a ring, would go on past anything else that is no cell.
  if (!isClass(maker) || !maker.id || ends.some(end => end === 'ring' || (isForm(end) && end.constant)))
    return undefined;
  const { name } = maker.id;
  const variable = lookUp(name, site);
  const isSameClass = variable?.identifiers[0] && definitionOf(variable.identifiers[0]) === maker;
  if (variable) return isSameClass ? { kind: 'instance', name, variable } : undefined;
  const beside = importBeside(maker, name, fileOf(site));
  return beside && { kind: 'instance', name, beside };
}

/** `functions` are the list's own. */
export function chainIn(layout: Layout, functions: readonly FunctionNode[], site: Node): Chain | undefined {
  const { holder, cell } = layout;
  const variable = holder?.variable;
  if (layout.isDoubtful || (variable && (holder.maker || lookUp(variable.name, site) !== variable))) return undefined;
  const link = nameInReach(cell.maker, layout.link, site);
  const path = (holder?.path ?? []).map((field, depth) => {
    if (depth === 0 && !variable) return nameInReach(holder?.maker, field, site);
    return field === layout.link ? link : nameInReach(undefined, field, site);
  });
  const test = cellTestAt(layout, functions, site);
  return link !== undefined && test && path.every(name => name !== undefined) ? { path, link, test } : undefined;
}
