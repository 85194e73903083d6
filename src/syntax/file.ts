// The file that a node belongs to: the one being linted, or another that was parsed to read a body in it.
import type { ParserServices, TSESLint, TSESTree } from '@typescript-eslint/utils';
import type ts from 'typescript';
import type { Node, Of } from './ast.ts';
import { forgetAnswers } from './memo.ts';

export interface File {
  path: string;
  text: string;
  ast: Of<'Program'>;
  visitorKeys: Readonly<Record<string, readonly string[] | undefined>>;
  scopes(): TSESLint.Scope.ScopeManager;
  /** TypeScript's view of a file other than the linted one. */
  source?: ts.SourceFile;
}

export type Context = Readonly<TSESLint.RuleContext<string, readonly unknown[]>>;

export interface Linted {
  file: File;
  context: Context;
  services: Partial<ParserServices> | undefined;
  program: ts.Program | undefined;
  /** Set once the host has walked the file, so that linting the same tree again starts afresh. */
  isWalked: boolean;
}

const files = new WeakMap<Node, File>();
let current: Linted | undefined;

export function register(file: File): File {
  files.set(file.ast, file);
  return file;
}

/** Notes which file is being linted. Hosts lint one file at a time and never interleave two. */
export function beginFile(context: Context): Linted {
  const { sourceCode } = context;
  if (current?.file.ast === sourceCode.ast && !current.isWalked) return current;
  const services = sourceCode.parserServices;
  const program = services?.program ?? undefined;
  if (!program || program !== current?.program || sourceCode.ast === current.file.ast) forgetAnswers();
  const file: File = {
    path: context.filename,
    text: sourceCode.text,
    ast: sourceCode.ast,
    visitorKeys: sourceCode.visitorKeys,
    scopes: () => sourceCode.scopeManager!,
  };
  // With types, answers about other files outlive this one, and may refer to its nodes.
  if (program) register(file);
  current = { file, context, services, program, isWalked: false };
  return current;
}

export function linted(): Linted {
  return current!;
}

export function fileOf(node: Node): File {
  let root = node;
  while (root.parent) root = root.parent;
  return files.get(root) ?? linted().file;
}

export function textOf(node: Node | TSESTree.Comment): string {
  return fileOf(node as Node).text.slice(node.range[0], node.range[1]);
}

/** A piece of code as a message quotes it: on one line, and short. */
export function labelOf(node: Node): string {
  const text = textOf(node).replace(/\s*\n\s*/g, '');
  return text.length > 40 ? `${text.slice(0, 39)}…` : text;
}

export function isComponent({ path }: File): boolean {
  return /\.(?:vue|svelte)$/.test(path);
}

export function isTypeScript(file: File): boolean {
  if (/\.[cm]?tsx?$/.test(file.path)) return true;
  return isComponent(file) && /<script[^>]*\slang=["']?(?:tsx?|typescript)\b/.test(file.text);
}

/** Works something out once for the file that is being linted. */
export function perFile<Value>(compute: (current: Linted) => Value): () => Value {
  let owner: Linted | undefined;
  let value: Value;
  return () => {
    if (owner !== current) {
      value = compute(current!);
      owner = current;
    }
    return value;
  };
}
