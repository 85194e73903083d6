// Names for new variables: drawn from the code, and clashing with nothing.
import { isNamed, isPropertyName, keyName, methodCall, unwrap, type Node } from './ast.ts';
import { fileOf, textOf, type File } from './file.ts';
import { memo } from './memo.ts';
import { lookUp } from './scope.ts';
import { contains, descendants, indexFrom, itself } from './tree.ts';

const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof undefined var void while with yield`.split(/\s+/),
);

export function isIdentifierName(name: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);
}

const SMALL_REGION = 3000;

/** Where each name is declared or referred to. */
const mentionsIn = memo((file: File) => {
  const mentions = new Map<string, Node[]>();
  for (const scope of file.scopes().scopes) {
    const declared = scope.variables.flatMap(variable => variable.identifiers);
    for (const node of [...declared, ...scope.references.map(reference => reference.identifier)]) {
      const others = mentions.get(node.name);
      if (others) others.push(node);
      else mentions.set(node.name, [node]);
    }
  }
  for (const nodes of mentions.values()) nodes.sort((a, b) => a.range[0] - b.range[0]);
  return mentions;
});

/** Whether a variable declared over `region` could take the name without hiding or being hidden by another. */
export function isFree(name: string, region: Node): boolean {
  if (RESERVED.has(name) || !isIdentifierName(name) || lookUp(name, region)) return false;
  // Indexing a whole file pays only where the region is large too.
  if (region.range[1] - region.range[0] < SMALL_REGION) {
    return (
      !textOf(region).includes(name) || !descendants(region).some(node => isNamed(node, name) && !isPropertyName(node))
    );
  }
  const mentions = mentionsIn(fileOf(region)).get(name) ?? [];
  const first = mentions[region.type === 'Program' ? 0 : indexFrom(mentions, region.range[0], itself)];
  return !first || (region.type !== 'Program' && !contains(region, first));
}

/** The word that an expression is best known by: `users` for `this.users.filter(…)`. */
export function wordFor(expression: Node): string | undefined {
  let node = unwrap(expression);
  for (let method = methodCall(node); method; method = methodCall(node)) node = unwrap(method.receiver);
  const word = node.type === 'Identifier' ? node.name : node.type === 'MemberExpression' ? keyName(node) : undefined;
  const bare = word?.replace(/^[#_]+/, '');
  return bare && isIdentifierName(bare) && !/^[A-Z]/.test(bare) ? bare : undefined;
}

export function camelCase(first: string, word: string): string {
  const second = word.replace(/^_+(?=.)/, '');
  if (/[a-z]_[a-z]/.test(first)) return `${first}_${second.replace(/[A-Z]/g, letter => `_${letter.toLowerCase()}`)}`;
  return first + second.replace(/^.|(?<=[a-z])_[a-z]/g, start => start.at(-1)!.toUpperCase());
}
