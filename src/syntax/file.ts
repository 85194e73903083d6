// The file that a node belongs to: the one being linted, or another that was parsed to read a body in it.
import type { TSESLint, TSESTree } from '@typescript-eslint/utils';
import type { Node, Of } from './ast.ts';

export interface File {
  path: string;
  text: string;
  ast: Of<'Program'>;
  visitorKeys: Readonly<Record<string, readonly string[] | undefined>>;
  scopes(): TSESLint.Scope.ScopeManager;
  /** Whether it is a component whose script has `lang="ts"`. */
  hasTypedScript?: boolean;
  /** In source order. */
  comments(): readonly TSESTree.Comment[];
}

const files = new WeakMap<Node, File>();

/** Makes `fileOf` answer for the file's nodes, which must know their parents. */
export function register<Given extends File>(file: Given): Given {
  files.set(file.ast, file);
  return file;
}

export function fileOf(node: Node): File {
  let root = node;
  while (root.parent) root = root.parent;
  return files.get(root)!;
}

export function textOf(node: Node): string {
  return fileOf(node).text.slice(node.range[0], node.range[1]);
}

const LONGEST_QUOTE = 40;

/** A piece of code as a message quotes it: on one line, and short. */
export function labelOf(node: Node): string {
  const text = textOf(node).replace(/\s*\n\s*/g, '');
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE - 1)}…` : text;
}

/** Code in backticks, or `inWords` where it is too long to quote. */
export function quoted(node: Node, inWords: string): string {
  const text = textOf(node);
  return text.length > LONGEST_QUOTE || /[\n`]/.test(text) ? inWords : `\`${text}\``;
}

/** Whether the file has a template, which may name its top-level variables. */
export function isComponent({ path }: File): boolean {
  return /\.(?:vue|svelte|astro)$/.test(path);
}

export function isTypeScript(file: File): boolean {
  return /\.(?:[cm]?tsx?|astro)$/.test(file.path) || file.hasTypedScript === true;
}
