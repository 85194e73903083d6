// The objects whose fields a file sets without naming them.
import { isEmptyLiteral, isWritten, keyName, type Call, type Node } from '../syntax/ast.ts';
import { callsNamed } from '../syntax/call-sites.ts';
import { deletedIn } from '../syntax/fields.ts';
import type { File } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { builtInCalled, resolved } from '../syntax/scope.ts';
import { surveyOf } from '../syntax/survey.ts';
import { descendants } from '../syntax/tree.ts';
import { shapeOf } from './shape-of.ts';
import { is } from './shape.ts';

interface UnnamedWrite {
  object: Node;
  key?: Node;
}

const REFLECTIVE = /^(?:Object\.(?:assign|definePropert\w+)|Reflect\.(?:set|\w+Property))$/;

/** A bare `set` or `assign` may be one of these, or a library's like. */
const isReflective = (call: Call) =>
  call.callee.type === 'Identifier' ? call.arguments.length > 1 : REFLECTIVE.test(builtInCalled(call) ?? '');

export const unnamedWritesIn = memo((file: File): UnnamedWrite[] => [
  ...callsNamed(file, ['assign', 'set', 'defineProperty', 'defineProperties', 'deleteProperty']).flatMap(call =>
    isReflective(call) && call.arguments[0] ? [{ object: call.arguments[0] }] : [],
  ),
  ...[...surveyOf(file).assignments.map(({ left }) => left), ...deletedIn(file)].flatMap(written =>
    descendants(written).flatMap(target =>
      target.type === 'MemberExpression' && keyName(target) === undefined && isWritten(target)
        ? [{ object: target.object, key: target.property }]
        : [],
    ),
  ),
]);

/** Whether such a write may reach a field of that name, in an object that was not made empty to be filled by it. */
export function mayWriteUnnamed(file: File, name: string): boolean {
  return unnamedWritesIn(file).some(({ object, key }) => {
    const isPosition = (key !== undefined && is(shapeOf(key), 'number')) || is(shapeOf(object), 'array');
    return !isEmptyLiteral(resolved(object)) && (!isPosition || /^\d/.test(name));
  });
}
