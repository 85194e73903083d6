// Writes the paths of a recursive function as one loop, with the end test as its condition wherever it can be.
import { isPure } from '../../flow/effects.ts';
import { narrowingsOf } from '../../flow/narrowing.ts';
import { isStatement, type Node } from '../../syntax/ast.ts';
import { commentsBefore } from '../../syntax/comments.ts';
import { quoted } from '../../syntax/file.ts';
import { isPath } from '../../syntax/same.ts';
import { variableOf } from '../../syntax/scope.ts';
import { contains } from '../../syntax/tree.ts';
import type { Code } from '../../text/printer.ts';
import { returnedBy } from '../../values/shape-of.ts';
import { declareName } from '../bindings.ts';
import { isSameCode, js, not, source, withNegation } from '../code.ts';
import { refuse } from '../draft.ts';
import { replaceStatement } from '../replace.ts';
import {
  branch,
  compound,
  declaration,
  keywordFor,
  openingCommentsOf,
  statement,
  withCommentsOf,
  type Statement,
} from '../statement-code.ts';
import { advance, canComeLast, type Cursor, type Update } from './cursors.ts';
import { endTestOf, nodesOf, type Plan } from './index.ts';
import { exitsIn, exitValuesIn, guardOf, jumpsIn, type Branch, type Exit, type Jump, type Path } from './paths.ts';
import { readsAny } from './slots.ts';
import { hasPlainOpposite } from './way-out.ts';

/** How a rewrite does the work that the recursion left waiting. */
export interface Ending {
  setUp: Statement[];
  wait(jump: Jump): Statement[];
  /** The statements for an exit that does not throw. `isLast` says that nothing follows them in the function. */
  exit(exit: Exit, isLast: boolean): Statement[];
  /** What follows the loop, where every exit leads to it. An exit with nothing else to do gives no statements. */
  after?: Statement[];
}

export function valueOf({ substitutes }: Plan, { value, handOver }: Exit): Code | undefined {
  if (typeof value === 'object') return source(value, substitutes);
  return handOver ?? (value === undefined ? undefined : js`${String(value)}`);
}

/** Every exit that gives a result, with the one that hands over to the end of the list. */
export function resultsOfPlan({ root, cellTest }: Plan): Exit[] {
  return [...exitsIn(root).filter(({ thrown }) => !thrown), ...(cellTest ? [cellTest.exit] : [])];
}

function testOf({ substitutes }: Plan, { test, equals }: Branch): Code {
  if (!equals) return source(test, substitutes);
  const [yes, no] = ['===', '!=='].map(
    operator => js`${source(test, substitutes)} ${operator} ${source(equals, substitutes)}`,
  );
  return withNegation(yes!, no!);
}

const commented = ({ origin }: Path, statements: Statement[]): Statement[] =>
  origin ? withCommentsOf(origin, statements) : statements;

const updatesAt = ({ cursors }: Plan, { call }: Jump): Update[] =>
  cursors.flatMap(cursor => cursor.updateAt(call) ?? []);

/** The update that can stand in the head of a `for`: every jump makes it, and it needs nothing from the body. */
function sharedUpdateOf(plan: Plan): Update | undefined {
  const [lead, another] = plan.cursors.filter(({ leads }) => leads);
  const jumps = jumpsIn(plan.root);
  if (!lead || another || jumps.some(({ then }) => then)) return undefined;
  const all = jumps.map(jump => {
    const updates = updatesAt(plan, jump);
    const update = updates.find(({ cursor }) => cursor === lead);
    const needsTest = (read: Node) =>
      readsAny(update?.argument, [read]) && narrowingsOf(read).some(({ depth }) => depth > 0);
    return update &&
      (!lead.reads.some(needsTest) || guardOf(jump.call)) &&
      canComeLast(update, updates) &&
      !readsAny(update.argument, plan.locals)
      ? update
      : undefined;
  });
  return all.every(each => each && isSameCode(plan.draft, each.code!, all[0]!.code!)) ? all[0] : undefined;
}

/** In `found || f(rest)`, the test is also the result, and must be evaluated once. */
function isResultToo({ draft, fn, views, iteration }: Plan, { test, then, otherwise }: Branch): boolean {
  if (![then, otherwise].some(({ end }) => end.kind === 'exit' && end.value === test)) return false;
  // `text && …` has the type `''`, which an `if` does not narrow to.
  if (draft.isTypeScript && fn.returnType && returnedBy(fn).some(({ literal }) => literal === '' || literal === 0))
    draft.provided(`the type of the result takes ${quoted(test, 'the test')}`);
  const mayBeIndexed = views.length > 0 && !iteration && test.type === 'MemberExpression';
  return mayBeIndexed || !isPath(test) || !isPure(test);
}

class Writer {
  constructor(
    private readonly plan: Plan,
    private readonly ending: Ending,
    /** The cursor that the head of the loop moves on. */
    private readonly moved?: Cursor,
  ) {}

  before({ before }: Path): Statement[] {
    const { replaced, substitutes } = this.plan;
    return before.flatMap(each =>
      isStatement(each)
        ? withCommentsOf(each, replaced.get(each) ?? [source(each, substitutes)])
        : statement`${source(each, substitutes)}`,
    );
  }

  path(path: Path, isLast: boolean): Statement[] {
    const { end } = path;
    if (end.kind === 'branch') return [...this.before(path), ...this.branch(path, end, isLast)];
    return [...this.before(path), ...commented(path, end.kind === 'exit' ? this.exit(end, isLast) : this.jump(end))];
  }

  exit(exit: Exit, isLast: boolean): Statement[] {
    if (exit.thrown) return [source(exit.thrown, this.plan.substitutes)];
    return [...this.ending.exit(exit, isLast), ...(this.ending.after ? [statement`break`] : [])];
  }

  private jump(jump: Jump): Statement[] {
    const waiting = jump.waiting ? this.ending.wait(jump) : [];
    const updates = advance(this.plan, updatesAt(this.plan, jump), this.moved);
    return [...waiting, ...updates, ...(jump.then ? this.path(jump.then, false) : [])];
  }

  private branch(path: Path, node: Branch, isLast: boolean): Statement[] {
    const { draft, fn, substitutes } = this.plan;
    const setUp: Statement[] = [];
    if (isResultToo(this.plan, node)) {
      const found = declareName(draft, fn.body, 'found', 'outcome', 'answer');
      setUp.push(declaration('const', found, source(node.test, new Map(substitutes))));
      substitutes.set(node.test, found);
    }
    const test = testOf(this.plan, node);
    const [goesOn, goesOnOtherwise] = [node.then, node.otherwise].map(side => jumpsIn(side).length > 0);
    if (goesOn && goesOnOtherwise) {
      if (this.ending.after && exitsIn(path).length > 0) draft.differs('leaves the loop from inside a branch');
      return commented(path, [branch(test, this.path(node.then, false), this.path(node.otherwise, false))]);
    }
    const [guard, stop, go] = goesOn ? [not(test), node.otherwise, node.then] : [test, node.then, node.otherwise];
    return [...commented(path, [...setUp, branch(guard, this.path(stop, false))]), ...this.path(go, isLast)];
  }
}

interface Layout {
  condition?: Code;
  body: Statement[];
  after: Statement[];
  /** The code of the file that is now after the loop. */
  moved: Node[];
}

function layOut(plan: Plan, ending: Ending, writer: Writer): Layout {
  const { root, cellTest, iteration, replaced, fn } = plan;
  const opening = replaced.get(fn) ?? [];
  const results = ending.after ? exitValuesIn(root) : [];
  const whole = () => ({ body: [...opening, ...writer.path(root, false)], after: ending.after ?? [], moved: results });
  if (cellTest)
    return { ...whole(), condition: cellTest.isOwnCell, after: ending.after ?? writer.exit(cellTest.exit, true) };
  const { branch: test, stop, go } = endTestOf(root, new Set(replaced.keys())) ?? {};
  if (!test || !stop || !go) return whole();
  const moved = nodesOf(stop);
  const isBare = ({ before, end }: Path) =>
    before.length === 0 && end.kind === 'exit' && !end.thrown && ending.exit(end, false).length === 0;
  const outerLocals = plan.locals.filter(
    read => !moved.some(node => contains(node, variableOf(read)!.identifiers[0]!)),
  );
  const needsBody = [test.test, ...moved].some(node => readsAny(node, outerLocals)) || isResultToo(plan, test);
  const isNegated = stop === test.then;
  if (ending.after && !isBare(stop)) return iteration ? refuse('the exits differ') : whole();
  if (!iteration && (needsBody || (isNegated && !test.equals && !hasPlainOpposite(plan, test.test)))) return whole();
  const goesOn = isNegated ? not(testOf(plan, test)) : testOf(plan, test);
  if (test.test.loc.end.line - test.test.loc.start.line > 1)
    plan.draft.differs('moves a long test into the head of the loop');
  const guard = iteration?.stopsEarly ? [branch(not(goesOn), [statement`break`])] : [];
  // A second list's end test joins the first.
  const next =
    ending.after && !iteration && opening.length + root.before.length === 0 ? endTestOf(go, new Set()) : undefined;
  const isJoined =
    next &&
    isBare(next.stop) &&
    !readsAny(next.branch.test, outerLocals) &&
    !isResultToo(plan, next.branch) &&
    !next.branch.equals &&
    hasPlainOpposite(plan, next.branch.test) &&
    commentsBefore(go.origin ?? next.branch.test).length === 0;
  const second = isJoined ? testOf(plan, next.branch) : undefined;
  const body = [...opening, ...writer.before(root), ...guard, ...writer.path(isJoined ? next.go : go, false)];
  const last = ending.after ? commented(stop, ending.after) : writer.path(stop, true);
  // What stands above the end test usually describes the end.
  return {
    condition: second ? js`${goesOn} && ${next!.stop === next!.branch.then ? not(second) : second}` : goesOn,
    body,
    after: root.origin ? withCommentsOf(root.origin, last) : last,
    moved: [...moved, ...results],
  };
}

export function writeLoop(plan: Plan, ending: Ending): void {
  const { draft, fn, cursors, iteration, cellTest } = plan;
  const shared = iteration ? undefined : sharedUpdateOf(plan);
  const { condition, body, after, moved } = layOut(plan, ending, new Writer(plan, ending, shared?.cursor));
  // The update of a `for` follows the body, and so has whatever its tests have shown.
  const steps = jumpsIn(plan.root).flatMap(({ call }) => shared?.cursor.updateAt(call)?.argument ?? []);
  for (const read of shared?.cursor.reads ?? [])
    if (steps.some(step => contains(step, read))) draft.keptNarrowings.add(read);
  const isLocal = shared && !cellTest?.exit.handOver && !moved.some(node => readsAny(node, shared.cursor.reads));
  const declare = ({ name, start, type }: Cursor) =>
    type && draft.isTypeScript ? js`${name}: ${type} = ${start}` : js`${name} = ${start}`;
  const loop = (): Code => {
    if (iteration) return compound(js`for (const ${iteration.element} of ${iteration.array})`, body);
    if (shared && isLocal)
      return compound(
        js`for (${keywordFor(draft, 'let')} ${declare(shared.cursor)}; ${condition ?? ''}; ${shared.code!})`,
        body,
      );
    const all = shared ? [...body, statement`${shared.code!}`] : body;
    return compound(condition ? js`while (${condition})` : js`for (;;)`, all);
  };
  const outside = cursors.filter(cursor => !isLocal || cursor !== shared.cursor);
  const declarations = outside.map(({ name, start, type, isGrown }) =>
    declaration(isGrown ? 'const' : 'let', name, start, type),
  );
  replaceStatement(draft, fn.body, [...openingCommentsOf(fn.body), ...ending.setUp, ...declarations, loop(), ...after]);
}
