// Declarations that only the type checker can find, and the way between its tree and ours.
import path from 'node:path';
import type ts from 'typescript';
import type { Node } from '../syntax/ast.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { variableOf } from '../syntax/scope.ts';
import { childrenOf } from '../syntax/tree.ts';
import { localModule, type Export } from './imports.ts';
import { moduleAt } from './modules.ts';
import { projectOf, type ProjectFile } from './project.ts';

/** `SymbolFlags.Alias`, which has had this value in every release. */
const ALIAS = 1 << 21;

function hasBody(declaration: ts.Node): boolean {
  const source = declaration.getSourceFile();
  return !source.isDeclarationFile && /\.[cm]?[jt]sx?$/.test(source.fileName);
}

/** The syntax of a declaration that the checker found. */
export function syntaxOf(declaration: ts.Node, from: File): Node | undefined {
  const own = (from as ProjectFile).services?.tsNodeToESTreeNodeMap;
  const source = declaration.getSourceFile();
  const isLinted = own !== undefined && path.resolve(source.fileName) === path.resolve(from.path);
  if (!isLinted && !hasBody(declaration)) return undefined;
  let node: Node | undefined = isLinted ? own.get(declaration) : moduleAt(source.fileName, from)?.open(from)?.ast;
  while (
    !isLinted &&
    node &&
    (node.type === 'Program' || node.range[1] !== declaration.end || node.range[0] < declaration.getStart())
  ) {
    node = childrenOf(node).find(({ range }) => range[0] < declaration.end && declaration.end <= range[1]);
  }
  return node?.type === 'ExportNamedDeclaration' || node?.type === 'ExportDefaultDeclaration'
    ? (node.declaration ?? undefined)
    : node;
}

export function compilerNodeOf(node: Node): ts.Node | undefined {
  const file = fileOf(node) as ProjectFile;
  if (!file.source) return file.services?.esTreeNodeToTSNodeMap?.get(node);
  const [start, end] = node.range;
  let found: ts.Node | undefined;
  for (
    let inner: ts.Node | undefined = file.source;
    inner;
    inner = inner.forEachChild(child => (child.pos <= start && end <= child.end ? child : undefined))
  ) {
    found = inner;
  }
  return found?.end === end && found.getStart() === start ? found : undefined;
}

function declarationsAt(name: ts.Node, program: ts.Program): readonly ts.Declaration[] {
  const checker = program.getTypeChecker();
  const symbol = checker.getSymbolAtLocation(name);
  return (symbol && (symbol.flags & ALIAS ? checker.getAliasedSymbol(symbol) : symbol).declarations) ?? [];
}

/** Where the checker finds a name or a member declared, through any imports and re-exports. */
export const declarationsOf = memo((reference: Node): readonly ts.Declaration[] => {
  const { program } = projectOf(reference);
  const name = program && compilerNodeOf(reference.type === 'MemberExpression' ? reference.property : reference);
  return name ? declarationsAt(name, program) : [];
});

function packageAt(fileName: string): string | undefined {
  return /.*\/node_modules\/(?:@types\/)?((?:@[^/]+\/)?[^/]+)\//.exec(fileName)?.[1];
}

const packagesIn = memo((program: ts.Program) => [
  ...new Set(program.getSourceFiles().map(({ fileName }) => packageAt(fileName) ?? '.')),
]);

/** The packages whose declarations the checker can follow a name to. The project's own is `.`. */
export function checkedPackagesOf(file: File): readonly string[] {
  const { program } = projectOf(file);
  return program ? packagesIn(program) : [];
}

/** The package and module that a declaration is in. */
export function moduleOfDeclaration(declaration: ts.Node, cwd: string): Export {
  const { fileName } = declaration.getSourceFile();
  const installed = packageAt(fileName);
  return installed
    ? { package: installed, name: path.basename(fileName).split('.')[0]! }
    : { package: localModule(fileName, cwd), name: '' };
}

/** The file that the checker takes a module specifier to name. */
export function fileImportedBy(specifier: Node): string | undefined {
  return declarationsOf(specifier)[0]?.getSourceFile().fileName;
}

/** Whether the package that `callee` is imported from also exports `name`, from the same file. */
export function isExportedBeside(callee: Node, name: string): boolean {
  const checker = projectOf(callee).program?.getTypeChecker();
  const declaration = variableOf(callee)?.defs[0]?.parent;
  const module =
    callee.type === 'MemberExpression'
      ? callee.object
      : declaration?.type === 'ImportDeclaration'
        ? declaration.source
        : undefined;
  const [own] = declarationsOf(callee);
  const node = module && compilerNodeOf(module);
  if (!checker || !node || !own) return true;
  const symbol = checker.getSymbolAtLocation(node);
  const sibling =
    module.type === 'Literal'
      ? symbol && checker.tryGetMemberInModuleExports(name, symbol)
      : checker.getTypeAtLocation(node).getProperty(name);
  const target = sibling && sibling.flags & ALIAS ? checker.getAliasedSymbol(sibling) : sibling;
  return target?.declarations?.[0]?.getSourceFile() === own.getSourceFile();
}
