// Where each piece of printed code came from. The marks travel inside the text, so indenting and joining keep them true.
import type { TSESTree } from '@typescript-eslint/utils';
import type { Node } from '../syntax/ast.ts';
import type { Variable } from '../syntax/scope.ts';

export type TextRange = readonly [start: number, end: number];

/** A variable that an edit adds. */
export interface NewVariable {
  text: string;
  isImported?: boolean;
}

export type Origin =
  /** Code of the file that is printed again, apart from the ranges in `except`. */
  | { kind: 'carried'; node: Node; except: readonly TextRange[] }
  | { kind: 'replaces'; node: Node }
  /** An identifier or `this` inside carried code. */
  | { kind: 'name'; node: Node }
  | { kind: 'variable'; variable: Variable | NewVariable }
  | { kind: 'comment'; comment: TSESTree.Comment }
  /** New code in the middle of carried code. */
  | { kind: 'new' };

export interface Span {
  start: number;
  end: number;
  origin: Origin;
}

// Unicode sets these aside for a program's own use. The first two stand for line breaks that are a string's content.
export const KEPT_RETURN = '\uFDD0';
export const KEPT_NEWLINE = '\uFDD1';
const MARK = /\uFDD2(\d+)\uFDD3|\uFDD4/g;

export function holdsMarks(text: string): boolean {
  return /[\uFDD0-\uFDD4]/.test(text);
}

export function plain(text: string): string {
  return text.replace(MARK, '');
}

export class Marks {
  private readonly origins: Origin[] = [];

  add(origin: Origin, text: string): string {
    return `\uFDD2${this.origins.push(origin) - 1}\uFDD3${text}\uFDD4`;
  }

  /** The spans are in order of their starts, outer ones first. */
  remove(marked: string): { text: string; spans: Span[] } {
    const [spans, open]: [Span[], Span[]] = [[], []];
    let removed = 0;
    const text = marked.replace(MARK, (mark: string, id: string | undefined, offset: number) => {
      const position = offset - removed;
      removed += mark.length;
      if (id === undefined) open.pop()!.end = position;
      else {
        open.push({ start: position, end: position, origin: this.origins[Number(id)]! });
        spans.push(open.at(-1)!);
      }
      return '';
    });
    return { text, spans };
  }
}
