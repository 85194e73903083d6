// Turns the text of a file that is not being linted into the same kind of tree, whatever the host and its parser.
import type { TSESLint, TSESTree } from '@typescript-eslint/utils';
import type { Node, Of } from '../syntax/ast.ts';
import type { File } from '../syntax/file.ts';
import { childrenOf } from '../syntax/tree.ts';
import { loadPackage } from './packages.ts';

type Program = Of<'Program'>;

const hasTypes = (path: string) => /\.[cm]?tsx?$/.test(path);

function analyse(ast: Program, path: string, childVisitorKeys: Record<string, string[]>): TSESLint.Scope.ScopeManager {
  // The manager that knows about types takes ten times as long to load.
  if (hasTypes(path))
    return loadPackage('@typescript-eslint/scope-manager').analyze(ast, {
      sourceType: 'module',
      lib: [],
      childVisitorKeys,
    }) as never;
  const options = { ecmaVersion: 2022, sourceType: 'module', childVisitorKeys } as const;
  return loadPackage('eslint-scope').analyze(ast as never, options) as never;
}

/** Scope analysis recurses, so a deeper tree would overflow the stack. */
const DEEPEST = 400;

function linkParents(ast: Program, keys: File['visitorKeys']): boolean {
  let level: Node[] = [ast];
  for (let depth = 0; level.length > 0 && depth < DEEPEST; depth++) {
    const below: Node[] = [];
    for (const node of level) {
      const first = below.length;
      childrenOf(node, keys, below);
      for (let index = first; index < below.length; index++) below[index]!.parent = node;
    }
    level = below;
  }
  return level.length === 0;
}

const NESTING = /[()[\]{},;+\-*/%&|^?.=<!~`]|\b(?:else|const|let|var|export|import|function|class|return)\b/g;
const LONGEST_CHAIN = 2000;

/**
 * The parser is native code, and overflowing its stack ends the process. So brackets, and the operators of one
 * expression, are counted first. Those in strings and comments only blur the count.
 */
function nestsTooDeeply(text: string): boolean {
  const outer: number[] = [];
  let [chain, branches] = [0, 0];
  for (NESTING.lastIndex = 0; NESTING.test(text);) {
    const mark = text[NESTING.lastIndex - 1]!;
    const isWord = mark >= 'a' && mark <= 'z';
    if (mark === '(' || mark === '[' || mark === '{') outer.push(++chain);
    else if (mark === ')' || mark === ']' || mark === '}') chain = outer.pop() ?? 0;
    else if (isWord && text.endsWith('else', NESTING.lastIndex)) branches++;
    else chain = mark === ',' || mark === ';' || isWord ? (outer.at(-1) ?? 0) : chain + 1;
    if (outer.length > DEEPEST || chain + branches > LONGEST_CHAIN) return true;
  }
  return false;
}

/** Undefined where the text has errors, as it does while someone is typing. The nodes have a `range` but no `loc`. */
export function parseFile(path: string, text: string): File | undefined {
  if (nestsTooDeeply(text)) return undefined;
  const { parseSync, visitorKeys } = loadPackage('oxc-parser');
  const lang = hasTypes(path) ? undefined : 'jsx';
  const result = parseSync(path, text, { lang, sourceType: 'unambiguous', range: true, preserveParens: false });
  if (result.errors.length > 0) return undefined;
  const ast = result.program as unknown as Program;
  if (!linkParents(ast, visitorKeys)) return undefined;
  const comments = result.comments.map(comment => ({ ...comment, range: [comment.start, comment.end] }));
  let scopes: TSESLint.Scope.ScopeManager | undefined;
  return {
    path,
    text,
    ast,
    visitorKeys,
    scopes: () => (scopes ??= analyse(ast, path, visitorKeys)),
    comments: () => comments as unknown as TSESTree.Comment[],
  };
}
