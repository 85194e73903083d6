// The names in other modules that may walk a list. It goes by their text, and decides only what is worth parsing.
import { importsOfFile } from '../project/imports.ts';
import { modulesBehind, modulesNear, modulesOf, modulesUsedBy, type Module } from '../project/modules.ts';
import { bodiesNamed, namesDefinedIn } from '../project/outline.ts';
import type { Node } from '../syntax/ast.ts';
import { textOf, type File } from '../syntax/file.ts';
import { memo, memoBy } from '../syntax/memo.ts';
import { surveyOf } from '../syntax/survey.ts';
import { isListLikeName } from './links.ts';
import { isRareRole, isTelling, ITERATION_NAME, LIST_WORD, mayBeAboutLists, REST_NAME, roleNamed } from './names.ts';

const REST = String.raw`[_#]?(?:get)?(?:[nN]ext|tail|tl|rest|cdr|link)(?:Node)?`;
/** `cell = cell.link` and `cell = cell[1]`, perhaps called, but not as the start of a longer path. */
const CURSOR_STEP = /= ?\(?([\w$]+)[?!]*(?:\.([\w$#]+)|\[1\])(\(\))?!? ?(?:[;)}\r\n]|\?\?|\|\||as )(?<=\b\1 ?=[^=]+)/g;
/** `tail(xs)`, `f(cell.next)`, `this.tail.size` and `cell = next`. Each starts at its rarest part, which is quickest. */
const REST_USE = new RegExp(
  String.raw`(?:[nN]ext|tail|tl|rest|cdr|link)(?:Node)?(?:\(\w+\)(?<=\b(?:tail|rest|cdr)\(\w+\))|(?:\(\))?!?[,)](?<=\w\((?:[\w$]+,\s*)?[\w$]+\.${REST}(?:\(\))?!?.)|[?!]*\.\w(?<=\bthis\.${REST}[?!]*..)|;(?<=\w\s*=\s*(?:next|tail|rest);))`,
);
const LOOP = /\b(?:for|while) ?\(/;
/** Comments and types make a function's text longer than the limits on its syntax allow for. */
const LONGEST_OPERATION = 3000;
const LONGEST_DELEGATION = 700;
const WORD = /[\w$#]+(?![\w$#]|(?<=\bthis)\.)/g;
/** How many modules are looked through for a list that arrives inside something else. */
const MOST_MODULES = 60;

function hasCursorStep(text: string): boolean {
  for (const [, , link = '1', call] of text.matchAll(CURSOR_STEP))
    if (call ? REST_NAME.test(link) : isListLikeName(link)) return true;
  return false;
}

export const mayHoldWalker = memo(({ text }: Module): boolean => REST_USE.test(text) || hasCursorStep(text));

/** What a function's text mentions, after its own name. */
function wordsIn(body: string, name: string): string[] {
  return body.slice(body.indexOf(name) + name.length).match(WORD) ?? [];
}

function isWalk(body: string, name: string): boolean {
  if (body.length > (isTelling(name) ? LONGEST_OPERATION : LONGEST_DELEGATION * 2)) return false;
  const isStepped = REST_USE.test(body);
  if (LOOP.test(body) && (isStepped || hasCursorStep(body) || /\b([\w$]+) = [\w$.]+\(\1\)/.test(body))) return true;
  const rest = body.slice(body.indexOf(name) + name.length);
  if (isStepped) return wordsIn(body, name).includes(name);
  const isOnLink = /\bthis\.[\w#]+[?!]*$/.test(rest.slice(0, Math.max(0, rest.indexOf(`.${name}(`))));
  return body.length <= LONGEST_DELEGATION && (rest.includes(` ${name}(`) || (isOnLink && isTelling(name)));
}

function mayDelegate(body: string, name: string): boolean {
  if (roleNamed(name)) return body.length <= LONGEST_OPERATION;
  return body.length <= (isTelling(name) ? LONGEST_DELEGATION : LONGEST_DELEGATION / 2);
}

const NONE: ReadonlySet<string> = new Set();

/** The functions of a module that walk, and those that may leave it to them. */
const walkersIn = memo((module: Module): ReadonlySet<string> => {
  if (!mayHoldWalker(module)) return NONE;
  const names = namesDefinedIn(module);
  const found = new Set(names.filter(name => bodiesNamed(module, name).some(body => isWalk(body, name))));
  if (found.size === 0) return NONE;
  const users = new Map<string, string[]>();
  for (const name of names)
    for (const body of bodiesNamed(module, name))
      for (const word of mayDelegate(body, name) ? wordsIn(body, name) : [])
        if (!users.get(word)?.push(name)) users.set(word, [name]);
  for (const name of found) for (const user of users.get(name) ?? []) found.add(user);
  return mayBeAboutLists(module) ? found : new Set([...found].filter(isRareRole));
});

const walkingModulesAmong = memo((modules: readonly Module[]) => modules.filter(each => walkersIn(each).size > 0));

/** The modules of the imports that are named after a list, or whose class the file constructs. */
export const likelyModulesOf = memo((file: File): Module[] => {
  const { constructed } = surveyOf(file);
  const isLikely = ({ node }: { node: Node }) => {
    const text = textOf(node.type === 'Literal' ? (node.parent.parent ?? node) : node);
    return LIST_WORD.test(text) || (constructed.size > 0 && text.match(WORD)!.some(word => constructed.has(word)));
  };
  return modulesOf(importsOfFile(file).filter(isLikely));
});

/** Those of them that may walk a list. */
export function walkingModulesOf(file: File): Module[] {
  return walkingModulesAmong(likelyModulesOf(file));
}

export function modulesWalkingIn(file: File, name: string): Module[] {
  const modules = isRareRole(name) ? walkingModulesAmong(modulesNear(file)) : walkingModulesOf(file);
  return modules.filter(module => walkersIn(module).has(name));
}

const passedOn = memoBy<Module, boolean>();

/** Whether a module's function walks, or may leave that to a function with a telling name in a module that it uses. */
export function mayWalkIn(module: Module, name: string, hops = 2): boolean {
  if (walkersIn(module).has(name)) return true;
  const bodies = hops > 0 ? bodiesNamed(module, name) : [];
  const isPassedOn = () =>
    bodies
      .flatMap(body => (mayDelegate(body, name) ? wordsIn(body, name) : []))
      .filter(word => roleNamed(word) ?? ITERATION_NAME.test(word))
      .some(word => modulesReachedBy(module).some(other => mayWalkIn(other, word, hops - 1)));
  return bodies.length > 0 && passedOn(module, `${name} ${hops}`, isPassedOn);
}

const modulesReachedBy = memo((module: Module) =>
  [...new Set(modulesUsedBy(module).flatMap(modulesBehind))].slice(0, MOST_MODULES),
);

/** The modules that a file imports, and the nearest of those that they import in turn. */
export const modulesAround = memo((file: File): Module[] => {
  const modules = new Set(modulesNear(file));
  for (const module of modules) {
    if (modules.size >= MOST_MODULES) break;
    for (const other of modulesUsedBy(module)) modules.add(other);
  }
  return [...modules];
});

const GETTER = /(?:\bget |defineProperty\([\w$.]+,\s*['"])([\w$]+)/g;

export const gettersIn = memo(
  ({ text }: Module | File) => new Set(Array.from(text.matchAll(GETTER), ([, name]) => name!)),
);
