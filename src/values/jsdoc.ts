// Shapes from JSDoc's `@type` and `@param`, in JavaScript.
import { isFunction, type Identifier, type Node } from '../syntax/ast.ts';
import { commentFor, typeTagOf } from '../syntax/doc-comments.ts';
import { fileOf, isTypeScript } from '../syntax/file.ts';
import { deeper } from '../syntax/memo.ts';
import { lookUp } from '../syntax/scope.ts';
import { namedType } from './annotations.ts';
import {
  arrayOf,
  BOOLEAN,
  is,
  mayBe,
  NULL,
  NUMBER,
  present,
  STRING,
  UNDEFINED,
  union,
  UNKNOWN,
  type Shape,
} from './shape.ts';
import { usageOf } from './usage.ts';
import { asReadonly, builtInType } from './utility-types.ts';

const KEYWORDS = new Map([
  ['string', STRING],
  ['number', NUMBER],
  ['boolean', BOOLEAN],
  ['null', NULL],
  ['undefined', UNDEFINED],
]);

/** The parts of a type between the separators that no bracket encloses. */
function split(type: string, separator: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const character of type.replaceAll('=>', '')) {
    if ('<({['.includes(character)) depth++;
    if ('>)}]'.includes(character)) depth--;
    if (character === separator && depth === 0) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts;
}

function shapeOfText(written: string, at: Node): Shape {
  const type = written.trim().replace(/^!/, '');
  const of = (inner: string) => deeper(UNKNOWN, () => shapeOfText(inner, at));
  const alternatives = split(type, '|');
  if (alternatives.length > 1) return union(alternatives.map(of));
  if (/=>|^\.\.\.|^(?:keyof|typeof|function)\b/.test(type)) return UNKNOWN;
  if (/^\?.|.[=?]$/.test(type)) return union([of(type.replace(/^\?|[=?]$/g, '')), NULL, UNDEFINED]);
  if (type.startsWith('readonly ')) return asReadonly(of(type.slice('readonly '.length)));
  if (type.endsWith('[]')) return arrayOf(() => of(type.slice(0, -2)));
  if (/^\(.*\)$/.test(type)) return of(type.slice(1, -1));
  const [, name, args] = /^([\w$]+)(?:\.?<(.*)>)?$/.exec(type) ?? [];
  if (name === undefined) return UNKNOWN;
  const variable = lookUp(name, at);
  if (variable) return variable.identifiers[0] ? namedType(variable.identifiers[0], []) : UNKNOWN;
  const given = args === undefined ? [] : split(args, ',').map(argument => () => of(argument));
  return KEYWORDS.get(name.toLowerCase()) ?? builtInType(name === 'array' ? 'Array' : name, given);
}

const PARAMETER = /@param\s+\{(.+?)\}\s+(\[?)([\w$.]+)(?![\w$.[])/g;

export function taggedShapeOf(binding: Identifier): Shape | undefined {
  const parent = binding.parent.type === 'AssignmentPattern' ? binding.parent.parent : binding.parent;
  if (parent.type === 'VariableDeclarator') {
    const type = typeTagOf(parent);
    return type === undefined ? undefined : type.includes('\n') ? UNKNOWN : shapeOfText(type, binding);
  }
  const tag =
    isFunction(parent) && [...commentFor(parent).matchAll(PARAMETER)].find(match => match[3] === binding.name);
  return tag ? union([shapeOfText(tag[1]!, binding), tag[2] ? UNDEFINED : []]) : undefined;
}

/** Nothing may be checking the comment, so it is not believed where the code allows for other values. */
export function documentedShapeOf(binding: Node): Shape | undefined {
  const shape = binding.type === 'Identifier' && !isTypeScript(fileOf(binding)) ? taggedShapeOf(binding) : undefined;
  if (!shape || mayBe(shape)) return undefined;
  const { isProbed, asOther, asOptional } = usageOf(binding);
  if (isProbed || (asOther && is(present(shape), 'array'))) return undefined;
  return union([shape, asOptional ? UNDEFINED : []]);
}
