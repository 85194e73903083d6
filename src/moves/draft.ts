// A repair in the making. A rewrite passes it to moves, which record their changes and whatever they could not prove.
import { prettierOptionsOf } from '../project/formatter.ts';
import { syntaxYear } from '../project/target.ts';
import type { Node } from '../syntax/ast.ts';
import { isWrittenInEs5 } from '../syntax/editions.ts';
import { type File } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { conventionsOf } from '../text/conventions.ts';
import { beginEdit, Edit } from '../text/edit.ts';
import type { Name } from './bindings.ts';
import type { Claim } from './claims.ts';

export type Rewrite = (draft: Draft) => void;

export class Refusal extends Error {}

/** Abandons the rewrite. `NODE_DEBUG=list-perf` prints the reason and the place. */
export function refuse(reason = 'the rewrite does not fit'): never {
  throw new Refusal(reason);
}

/** A name to be imported by the same declaration as `beside`. */
export interface NewImport {
  name: string;
  local: Name;
  beside: Node;
}

const conventionsIn = memo((file: File) => conventionsOf(file, prettierOptionsOf(file)));

export class Draft {
  /** That of the newest syntax that suits the file. */
  readonly year: number;
  /** What could not be proved, and what is known to differ. Any of them makes the repair a suggestion. */
  readonly conditions = new Set<string>();
  readonly claims = new Map<Claim, Set<string>>();
  readonly differences = new Set<string>();
  /** What the suggestion does, where the rule's usual words would not fit. */
  action: string | undefined;
  readonly imports: NewImport[] = [];
  /** The names that are declared beside other statements, each with its block. */
  readonly declared = new Map<string, Node>();
  /** All the new names, each with the code that it is bound in. */
  readonly locals: [string, Node][] = [];
  /** The casts that a move has shown to be needless. */
  readonly needlessCasts = new Set<Node>();
  /** The mentions whose replacement a move has shown to have their narrowed type. */
  readonly keptNarrowings = new Set<Node>();
  /** The code that the rewrite has shown to need no contextual type. */
  readonly needlessContexts = new Set<Node>();

  constructor(
    readonly file: File,
    readonly isTypeScript: boolean,
  ) {
    this.year = isWrittenInEs5(file) ? 5 : syntaxYear(file);
    beginEdit(this, new Edit(file, this.year, conventionsIn(file), isTypeScript));
  }

  /** Notes an unproved condition, in words that follow "if". */
  provided(condition: string | undefined): void {
    if (condition !== undefined) this.conditions.add(condition);
  }

  /** Notes one of the usual conditions, about the code that `subject` names. */
  assumes(claim: Claim, subject: string): void {
    this.claims.set(claim, (this.claims.get(claim) ?? new Set<string>()).add(subject));
  }

  /** Notes a known difference, as in "returns a new array even when `events` is empty". */
  differs(difference: string): void {
    this.differences.add(difference);
  }

  get isProved(): boolean {
    return this.conditions.size + this.claims.size + this.differences.size === 0;
  }
}

/** A rewrite of one finding, or of a group of findings that share it. */
export function rewriteWith<Found>(rewrite: (draft: Draft, found: Found) => void, found: Found): Rewrite {
  return draft => {
    rewrite(draft, found);
  };
}

/** A rewrite that is offered only as an autofix. */
export function ifProved(rewrite: Rewrite): Rewrite {
  return draft => {
    rewrite(draft);
    if (!draft.isProved) refuse('another form makes a better suggestion');
  };
}
