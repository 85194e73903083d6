// Runs a rewrite, and checks its result before anyone is offered it.
import { declinesCheck, mayBeCheckedJavaScript } from '../../project/target.ts';
import { type Node } from '../../syntax/ast.ts';
import { castsValue, directiveOver } from '../../syntax/comments.ts';
import { writesOf } from '../../syntax/fields.ts';
import type { File } from '../../syntax/file.ts';
import { isTypeScript } from '../../syntax/file.ts';
import { globalName } from '../../syntax/scope.ts';
import { nodesMentioning } from '../../syntax/tree.ts';
import { editOf, overlap, type Change } from '../../text/edit.ts';
import { holdsMarks } from '../../text/marks.ts';
import { overridesCollection } from '../../values/evidence.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is } from '../../values/shape.ts';
import { Draft, Refusal, refuse, type Rewrite } from '../draft.ts';
import { checkEdition } from './edition.ts';
import { checkJsdoc } from './jsdoc.ts';
import { checkNames, type NameChanges } from './names.ts';
import { checkPositions } from './positions.ts';
import { droppedMembersOf } from './private-members.ts';
import { resultOfEdit } from './result.ts';
import { checkTypes } from './types.ts';
import { wrappedChanges } from './wrapping.ts';
import { debuglog } from 'node:util';

export interface Repair extends NameChanges {
  draft: Draft;
  changes: readonly Change[];
  /** The uses of private members that are gone. */
  droppedMembers: Node[];
}

/** Checking an edit takes time in proportion to the square of this. */
const MOST_CHANGES = 128;

const debug = debuglog('list-perf');

const replacesPush = (file: File) =>
  writesOf(file, 'push').some(
    ({ target }) => target.type === 'MemberExpression' && is(shapeOf(target.object), 'array'),
  );

function finish(draft: Draft): Repair {
  const { file } = draft;
  const edit = editOf(draft);
  const moved = edit.rescueComments();
  if (moved.some(comment => castsValue(file, comment))) refuse('a JSDoc cast would lose its value');
  if (moved.length > 0) draft.differs('moves a comment away from its code');
  const isKept = edit.keeper();
  const changes = edit.finish();
  if (changes.length > MOST_CHANGES) refuse('the edit is too large to check');
  if (changes.length === 0 || overlap(changes)) refuse('the changes overlap');
  if (changes.some(({ range }) => holdsMarks(file.text.slice(...range))))
    refuse('the text holds characters that are used as marks');
  const directive = changes.map(({ range }) => directiveOver(file, range)).find(Boolean);
  if (directive) draft.provided(`the \`${directive}\` comment still applies afterwards`);
  if (draft.isTypeScript && draft.isProved && declinesCheck(file))
    draft.provided('the types in this file are true, though the compiler does not check them');
  // Every analysis takes the methods of these for the built-in ones.
  if (draft.isProved && (overridesCollection(file) || replacesPush(file)))
    draft.provided('the arrays, Sets and Maps here have only their built-in methods');
  if (draft.isProved && nodesMentioning(file, 'Proxy', true).some(node => globalName(node) === 'Proxy'))
    draft.provided('none of these values is a Proxy');
  const result = resultOfEdit(file, changes, isKept);
  const names = checkNames(draft, result);
  checkEdition(draft, result);
  checkPositions(draft, result);
  if (draft.isTypeScript) checkTypes(draft, result);
  if (draft.isTypeScript && !isTypeScript(file)) checkJsdoc(draft, result);
  return { draft, changes: wrappedChanges(edit, changes, result), droppedMembers: droppedMembersOf(result), ...names };
}

function attempt(rewrite: Rewrite, draft: Draft): Repair | undefined {
  try {
    rewrite(draft);
    return finish(draft);
  } catch (error) {
    // Scope analysis recurses, and so overflows on code that is nested deeply enough.
    if (!(error instanceof Refusal || error instanceof RangeError)) throw error;
    debug('%s', error.stack);
    return undefined;
  }
}

const textsOf = ({ changes }: Repair) => changes.map(({ text }) => text).join('\n');

/** Undefined if the rewrite refuses, or its result fails a check. */
export function repairBy(rewrite: Rewrite, file: File): Repair | undefined {
  const repair = attempt(rewrite, new Draft(file, isTypeScript(file)));
  if (repair?.draft.isProved && mayBeCheckedJavaScript(file)) {
    // The same edit must be earned under the rules for TypeScript, and so need no type to be written.
    const typed = attempt(rewrite, new Draft(file, true));
    if (!typed?.draft.isProved || textsOf(typed) !== textsOf(repair))
      repair.draft.provided('it still passes the type check');
  }
  return repair;
}
