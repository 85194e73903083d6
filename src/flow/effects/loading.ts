// Whether loading a module does more than define its exports.
import { isCatalogPackage } from '../../lists/declared.ts';
import { packageOf } from '../../project/imports.ts';
import { moduleNamedBy } from '../../project/modules.ts';
import { isDecorated, isFunction, type Call, type Node } from '../../syntax/ast.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { memoRecursive } from '../../syntax/memo.ts';
import { builtInCalled, globalName, rootOf } from '../../syntax/scope.ts';
import { descendants } from '../../syntax/tree.ts';
import { isPure } from '../effects.ts';

/** Whether the program is the same without an import. The packages of the catalog only define functions. */
export function importsQuietly(source: Node): boolean {
  if (source.type !== 'Literal' || typeof source.value !== 'string') return false;
  const module = moduleNamedBy(source);
  if (!module) return isCatalogPackage(packageOf(source.value));
  const file = module.open(fileOf(source));
  return file !== undefined && loadsQuietly(file);
}

function onlyDefines(node: Node | null): boolean {
  if (!node || isFunction(node) || /^(?:TS(?:Interface|TypeAlias|Declare)\w+|EmptyStatement)$/.test(node.type))
    return true;
  if ('source' in node && node.source)
    return (
      ('importKind' in node ? node.importKind : 'exportKind' in node && node.exportKind) === 'type' ||
      importsQuietly(node.source)
    );
  switch (node.type) {
    case 'ExportNamedDeclaration':
    case 'ExportDefaultDeclaration':
      return onlyDefines(node.declaration);
    case 'ClassDeclaration':
      return (
        !isDecorated(node) &&
        onlyDefines(node.superClass) &&
        node.body.body.every(
          member =>
            member.type !== 'StaticBlock' &&
            !isDecorated(member) &&
            (!('key' in member) || onlyDefines(member.computed ? member.key : null)) &&
            (!('value' in member) || !member.static || onlyDefines(member.value)),
        )
      );
    case 'VariableDeclaration':
      return node.declarations.every(
        ({ id, init }) =>
          onlyDefines(init) &&
          (id.type === 'Identifier' ||
            (builtInCalled(init!) === 'require' && descendants(id).every(({ type }) => type !== 'AssignmentPattern'))),
      );
    case 'TSImportEqualsDeclaration':
      return false;
    case 'TSExportAssignment':
    case 'ExpressionStatement':
      return onlyDefines(node.expression);
    case 'AssignmentExpression':
      return /^(?:module|exports)$/.test(globalName(rootOf(node.left)) ?? '') && onlyDefines(node.right);
    default:
      return builtInCalled(node) === 'require' ? importsQuietly((node as Call).arguments[0] ?? node) : isPure(node);
  }
}

const loadsQuietly: (file: File) => boolean = memoRecursive(false, (file: File) => file.ast.body.every(onlyDefines));
