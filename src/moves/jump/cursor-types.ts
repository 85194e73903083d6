// Whether the code still compiles once a parameter is one variable for all the iterations.
import { narrowingsOf, testAt } from '../../flow/narrowing.ts';
import { importedNode } from '../../project/exports.ts';
import {
  annotationOf,
  bindingOf,
  consumerOf,
  isFunction,
  isStatement,
  isWritten,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { comparisonOf } from '../../syntax/comparison.ts';
import { quoted, textOf } from '../../syntax/file.ts';
import { isPath, isSame } from '../../syntax/same.ts';
import { lookUp, readsOf, referencedBy, rootOf, variableOf } from '../../syntax/scope.ts';
import { closest, contains, descendants } from '../../syntax/tree.ts';
import { shapeOf } from '../../values/shape-of.ts';
import { is, isEnumerated } from '../../values/shape.ts';
import { isEquated, isTestedByType, mayBeAsserted } from '../types/narrowable.ts';
import { variablesOf, type Site, type Slot } from './slots.ts';

export function declarationOfType(reference: Node): Node | undefined {
  if (reference.type !== 'TSTypeReference') return undefined;
  const name = importedNode(reference.typeName, 'type') ?? reference.typeName;
  return name.type === 'Identifier' ? lookUp(name.name, name, 'type')?.defs[0]?.node : name;
}

/** Whether a generic type that holds itself does so with its own type parameters, as `List<T>` holds a `List<T>`. */
function isUniform(reference: Node): boolean {
  const own = declarationOfType(reference);
  const reached = new Set(own && [own]);
  const isField = (node: Node) =>
    !/^(?:MethodDefinition|TS\w*(?:MethodSignature|MethodDefinition|FunctionType))$/.test(node.type) &&
    !isFunction(node);
  for (const declaration of reached) {
    const parameters = (declaration as Of<'TSTypeAliasDeclaration'>).typeParameters?.params ?? [];
    for (const node of descendants(declaration, isField)) {
      const other = declarationOfType(node);
      if (!other || node.type !== 'TSTypeReference' || !node.typeArguments) continue;
      const isKept = (argument: Node, at: number) => textOf(argument) === parameters[at]?.name.name;
      if (other === own && !node.typeArguments.params.every(isKept)) return false;
      reached.add(other);
    }
  }
  return true;
}

/** A call may give a type parameter another meaning, which the loop's variable cannot follow. */
export function checkGenerics({ draft, fn }: Site, slot: Slot): void {
  const binding = bindingOf(slot.parameters[0]!);
  const owner = binding.parent!.type === 'AssignmentPattern' ? binding.parent!.parent : binding.parent!;
  const own = new Set((owner as FunctionNode).typeParameters?.params.map(({ name }) => name.name));
  const mentionedIn = (type: Node | undefined) =>
    (type ? descendants(type) : []).flatMap(node => (node.type === 'Identifier' && own.has(node.name) ? node : []));
  const mentions = mentionedIn(annotationOf(binding));
  // A result of `T | number` also takes that of a call in which `T` is wider.
  const isPinned = (mention: Node) => {
    const union = closest(mention, ({ type }) => type === 'TSUnionType');
    return !union || slot.leads || descendants(binding).some(type => isSame(type, union));
  };
  const inResult = new Set(
    mentionedIn(fn.returnType)
      .filter(isPinned)
      .map(({ name }) => name),
  );
  const isArgument = (mention: Node) => {
    const reference = closest(mention, ({ type }) => type === 'TSTypeParameterInstantiation')?.parent;
    return reference !== undefined && isUniform(reference);
  };
  if (!mentions.every(mention => inResult.has(mention.name) || (slot.leads && isArgument(mention))))
    draft.provided(`each call gives ${quoted(mentions[0]!, 'the type parameter')} the same type`);
}

function declaratorAround(node: Node): Of<'VariableDeclarator'> | undefined {
  const outer = closest(node, each => each.type === 'VariableDeclarator' || isStatement(each) || isFunction(each));
  return outer?.type === 'VariableDeclarator' ? outer : undefined;
}

/** TypeScript narrows a parameter through a constant that holds a test of it, but not a variable that is assigned. */
export function checkNarrowing({ draft }: Site, reads: readonly Node[]): void {
  const narrowsThrough = (read: Node) => {
    const declarator = declaratorAround(read);
    if (!declarator) return false;
    const uses = descendants(declarator.id).flatMap(node => (referencedBy(node) ? readsOf(referencedBy(node)!) : []));
    const { init } = declarator;
    const isTest =
      init?.type === 'BinaryExpression'
        ? /^(?:[=!]=|in)/.test(init.operator)
        : [read, consumerOf(read)].some(testAt) || isTestedByType(read);
    const isOnlyTaken = (use: Node) =>
      !declaratorAround(use) &&
      !mayBeAsserted(use) &&
      /^(?:(?:Member|Array|Call|New)Expression|Property|ReturnStatement|TemplateLiteral)$/.test(consumerOf(use).type);
    const isTag = (use: Node) =>
      consumerOf(use).type === 'SwitchStatement' || is(shapeOf(comparisonOf(use)?.other ?? declarator), 'string');
    return uses.some(use => (isTest ? !isOnlyTaken(use) : isTag(use) && isEnumerated(shapeOf(use))));
  };
  if (draft.isTypeScript && reads.some(narrowsThrough))
    draft.provided('no test that is kept in a constant narrows the list');
}

/** Where two functions become one loop, the second body has the first one's type parameters, and what its tests have shown. */
export function checkJoinedTypes({ draft }: Site, slots: readonly Slot[], fns: readonly FunctionNode[]): void {
  const isStillNarrowed = (slot: Slot) =>
    slot.given.size === 0
      ? variablesOf(slot).every(variable => readsOf(variable).some(read => testAt(read) === 'type' || isEquated(read)))
      : [...slot.given.values()].some(
          value =>
            value &&
            isPath(value) &&
            narrowingsOf(value).some(({ depth, mention }) => depth === 0 && testAt(mention) === 'type'),
        );
  const [first, second] = fns.map(({ typeParameters }) =>
    typeParameters?.params.map(({ constraint }) => constraint && textOf(constraint)).join(),
  );
  const [tested, retested] = fns.map(fn =>
    descendants(fn.body).filter(
      node =>
        isPath(node) &&
        (isEquated(node) || isWritten(node)) &&
        !contains(fn, variableOf(rootOf(node))?.identifiers[0] ?? fn.parent),
    ),
  ) as [Node[], Node[]];
  if (
    retested.some(node => isEquated(node) && tested.some(other => isSame(other, node))) ||
    slots.filter(slot => slot.parameters.every(each => bindingOf(each).type === 'Identifier')).some(isStillNarrowed) ||
    (first ?? '') !== (second ?? '')
  )
    draft.provided('the second function compiles with the types that the first has at its call');
}
