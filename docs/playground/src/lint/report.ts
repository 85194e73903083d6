// What the linting worker answers.
export interface Change {
  from: number;
  to: number;
  insert: string;
}

export interface Finding {
  from: number;
  to: number;
  line: number;
  column: number;
  /** Absent for a parse error, and for ESLint's remarks on a comment. */
  rule: string | undefined;
  fatal: boolean;
  message: string;
  /** The autofix, or the suggestions. */
  repairs: { label: string; change: Change }[];
}

/** The code as JavaScript that a worker can import. There is no `after` where --fix changes nothing. */
export interface Programs {
  before: string;
  after?: string;
}

export interface Report {
  code: string;
  fixed: string;
  findings: Finding[];
  /** The lines of a unified diff from `code` to `fixed`. */
  hunks: string[][];
  /** Only code that exports `run` has these. */
  programs?: Programs;
  /** Why there are no findings, where the linter did not run to its end. */
  failure?: string;
}

export function failed(code: string, failure: string): Report {
  return { code, fixed: code, findings: [], hunks: [], failure };
}
