// Whether a function in another file is worth parsing that file for. It goes by the text alone: a wrong yes costs a
// parse, and a wrong no costs a report.
import { importedModule } from '../../project/exports.ts';
import { importOf } from '../../project/imports.ts';
import { importedModules, modulesBehind, modulesUsedBy, type Module } from '../../project/modules.ts';
import { unwrap, type Node } from '../../syntax/ast.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { memo, memoBy } from '../../syntax/memo.ts';
import { ARRAY_ONLY, STRING_ONLY } from '../../values/built-ins.ts';

const DEFINITION =
  /^([ \t]*)(?:(?:export|default|async|static|public|private|protected|readonly|override|function|const|let|var) )*(?:[\w$]+\.)*([\w$#]+)(?: ?(?::[^=\n]*)?[=:] (?:async )?(?:function\b|[(<]|[\w$]+ =>)| ?[(<](?:.*\{.*|.*[(,])?$)/gm;
const CALL = /([\w$#]+)\(/g;
const KEYWORDS = /^(?:if|for|while|switch|catch|return|function)$/;
const LONGEST_BODY = 4000;

/** The text of each function, taken to end at the next line that is indented no further. */
const bodiesIn = memo(({ text }: Module) => {
  const bodies = new Map<string, string>();
  for (const { index, 1: indent, 2: name } of text.matchAll(DEFINITION)) {
    if (KEYWORDS.test(name!)) continue;
    const rest = text.slice(index, index + LONGEST_BODY);
    const end = [...rest.matchAll(/\n([ \t]*)[^\s)>]/g)].find(([, next]) => next!.length <= indent!.length)?.index;
    bodies.set(name!, (bodies.get(name!) ?? '') + rest.slice(0, end));
  }
  return bodies;
});

/** `hops` is how many further files a chain of calls may pass through. */
export function previewer(mayBeIn: (text: string) => boolean, hops: number): (callee: Node, name: string) => boolean {
  const holdsIt = memo(({ text }: Module) => mayBeIn(text));
  const answers = memoBy<Module, boolean>();
  const neighboursOf = memo((module: Module) => modulesUsedBy(module).flatMap(modulesBehind));

  function mayReach(module: Module, name: string, depth: number, hopsLeft: number): boolean {
    if ((hopsLeft === 0 && !holdsIt(module)) || !module.text.includes(name)) return false;
    return answers(module, `${name} ${depth} ${hopsLeft}`, () => {
      const body = bodiesIn(module).get(name);
      if (body === undefined || mayBeIn(body)) return body !== undefined;
      const called = depth > 1 ? new Set(Array.from(body.matchAll(CALL), ([, each]) => each!)) : [];
      return [...called].some(
        next =>
          !KEYWORDS.test(next) &&
          !isBuiltInName(next) &&
          (mayReach(module, next, depth - 1, hopsLeft) ||
            (hopsLeft > 0 && neighboursOf(module).some(other => mayReach(other, next, depth - 1, hopsLeft - 1)))),
      );
    });
  }

  const nearby = memo((file: File) => [...new Set(importedModules(file).flatMap(modulesBehind))]);
  return (callee, written) => {
    const root = unwrap(callee);
    const own = importedModule(root);
    if (!own && root.type !== 'MemberExpression') return false;
    const name = own ? importOf(root)?.names.at(-1) : written;
    const modules = own ? modulesBehind(own) : nearby(fileOf(callee));
    // A default export has no name to look for.
    return name === undefined || name === 'default'
      ? modules.some(holdsIt)
      : modules.some(module => mayReach(module, name, DEEPEST, hops));
  };
}

export const DEEPEST = 3;

/** The methods that are far more often an array's or a string's than the project's own. */
export function isBuiltInName(name: string): boolean {
  return (
    (ARRAY_ONLY.has(name) && name !== 'find') ||
    STRING_ONLY.has(name) ||
    /^(?:slice|test|exec|call|apply|toString)$/.test(name)
  );
}
