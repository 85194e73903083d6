// How a list of the project's own is laid out in memory: its link, what marks a cell, and what ends the chain.
import { isFunction, isNullish, keyName, unwrap, type ClassNode, type Node } from '../../syntax/ast.ts';
import { classesIn, membersOf, writesOf } from '../../syntax/fields.ts';
import { fileOf } from '../../syntax/file.ts';
import { methodsOf } from '../../values/definitions.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { literalShape, memberOf, present, type Shape, type Variant } from '../../values/shape.ts';
import type { LinkRead } from '../links.ts';

export type Tags = ReadonlyMap<string, string | number | boolean>;

/** A kind of object in a chain. */
export interface Form {
  tags: Tags;
  declaration?: ClassNode;
}

/** `ring` is a chain whose last cell leads back to its first. */
export type End = null | undefined | 'ring' | Form;

export interface Holder {
  /** Absent for a plain record. */
  declaration?: ClassNode;
  root: string;
  /** Whether `root` holds a dummy cell in front of the first real one. */
  hasSentinel: boolean;
  /** The fields that hold the last cell and the number of cells. */
  last?: string;
  counter?: string;
}

export interface Layout {
  link: string;
  backLink?: string;
  cell: Form;
  /** Every way in which the chain may end. */
  ends: End[];
  holder?: Holder;
}

function tagsOf(entries: (readonly [string | undefined, Shape])[]): Tags {
  const tags = new Map<string, string | number | boolean>();
  for (const [key, [only, other]] of entries) {
    if (key !== undefined && !other && only?.literal !== undefined && only.literal !== null)
      tags.set(key, only.literal);
  }
  return tags;
}

function formOfClass(declaration: ClassNode): Form {
  const fields = declaration.body.body.flatMap(member =>
    member.type === 'PropertyDefinition' && member.value
      ? [[keyName(member), literalShape(unwrap(member.value))] as const]
      : [],
  );
  return { declaration, tags: tagsOf(fields.filter(([, [variant]]) => variant?.kind !== 'number')) };
}

function formOfType(variant: Variant): Form {
  const declaration = variant.class?.();
  return declaration
    ? formOfClass(declaration)
    : { tags: tagsOf((variant.keys?.() ?? []).map(key => [key, memberOf([variant], key)])) };
}

function nullishIn(shape: Shape): End[] {
  return shape.filter(({ kind }) => kind === 'nullish').map(({ literal }) => (literal === null ? null : undefined));
}

function fromTypes({ object, name }: LinkRead): Pick<Layout, 'cell' | 'ends'> | undefined {
  const hasLink = (variant: Variant) => variant.keys?.().includes(name) === true;
  const cell = present(shapeOf(object)).find(hasLink);
  const rest = cell ? memberOf([cell], name) : [];
  if (!cell || !rest.some(hasLink) || rest.some(({ kind }) => kind === 'unknown')) return undefined;
  const ends = [
    ...nullishIn(rest),
    ...present(rest)
      .filter(variant => !hasLink(variant))
      .map(formOfType),
  ];
  return ends.length > 0 ? { cell: formOfType(cell), ends } : undefined;
}

function fromFile({ object, name }: LinkRead, root: string | undefined): Pick<Layout, 'cell' | 'ends'> {
  const file = fileOf(object);
  const [writes, classes] = [
    [name, root].flatMap(field => (field === undefined ? [] : writesOf(file, field))),
    classesIn(file),
  ];
  const hasLink = (declaration: ClassNode) =>
    membersOf(declaration).has(name) ||
    writes.some(
      ({ name: field, target }) =>
        field === name &&
        target.type === 'MemberExpression' &&
        target.object.type === 'ThisExpression' &&
        target.range[0] > declaration.range[0] &&
        target.range[1] < declaration.range[1],
    );
  const declaration = classes.find(hasLink);
  if (declaration) {
    const methods = [...methodsOf(declaration).keys()];
    const isNil = (other: ClassNode) =>
      !hasLink(other) &&
      !other.abstract &&
      other !== declaration &&
      methods.length > 0 &&
      methods.every(method => methodsOf(other).has(method)) &&
      !classes.some(({ superClass }) => superClass?.type === 'Identifier' && superClass.name === other.id?.name);
    const ends = root === undefined ? classes.filter(isNil).map(formOfClass) : [];
    if (ends.length > 0) return { cell: formOfClass(declaration), ends };
  }
  const literalsWith = (key: string) =>
    writesOf(file, key).flatMap(({ target }) =>
      target.type === 'Property' ? [target.parent.properties as Node[]] : [],
    );
  const formOfLiteral = (properties: Node[]): Form => ({
    tags: tagsOf(
      properties.flatMap(property =>
        property.type === 'Property' ? [[keyName(property), literalShape(unwrap(property.value))] as const] : [],
      ),
    ),
  });
  for (const cell of literalsWith(name).map(formOfLiteral)) {
    const ends = [...cell.tags].flatMap(([key, value]) =>
      literalsWith(key)
        .filter(properties => !properties.some(property => keyName(property) === name))
        .map(formOfLiteral)
        .filter(({ tags }) => tags.has(key) && tags.get(key) !== value),
    );
    if (ends.length > 0) return { cell, ends };
  }
  const assigned = writes.filter(write => (write.name === name || write.name === root) && !isFunction(write.value));
  const stated = assigned.flatMap(({ value }): End[] =>
    value === null ? [undefined] : isNullish(value) ? [unwrap(value).type === 'Literal' ? null : undefined] : [],
  );
  return { cell: { declaration, tags: new Map() }, ends: stated.length > 0 ? [...new Set(stated)] : [null, undefined] };
}

/** The cells and ends of the chain that a link read is part of. `root` is the field that holds the first cell. */
export function chainAt(read: LinkRead, root?: { name: string; shape: Shape }): Pick<Layout, 'link' | 'cell' | 'ends'> {
  const { cell, ends } = fromTypes(read) ?? fromFile(read, root?.name);
  return { link: read.name, cell, ends: [...new Set([...ends, ...nullishIn(root?.shape ?? [])])] };
}
