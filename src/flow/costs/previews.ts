// Whether a function in another file is worth parsing that file for. It goes by the text alone: a wrong yes costs a
// parse, and a wrong no costs a report.
import { importedModule } from '../../project/exports.ts';
import { exportOf, importOf } from '../../project/imports.ts';
import { importedModules, modulesBehind, modulesUsedBy, type Module } from '../../project/modules.ts';
import { unwrap, type Node } from '../../syntax/ast.ts';
import { fileOf, type File } from '../../syntax/file.ts';
import { memo, memoBy } from '../../syntax/memo.ts';
import { builtInCalled, globalName, resolved, rootOf } from '../../syntax/scope.ts';
import { ARRAY_ONLY, STRING_ONLY } from '../../values/built-ins.ts';

const DEFINITION =
  /^([ \t]*)(?:(?:export|default|async|static|public|private|protected|readonly|override|function|const|let|var) )*(?:[\w$]+\.)*([\w$#]+)(?: ?(?::[^=\n]*)?[=:] (?:async )?(?:function\b|[(<]|[\w$]+ =>)| ?[(<](?:.*\{.*|.*[(,])?\r?\n)/;
const CALL = /\.?(?<![\w$#])[\w$#]+(?=\()/g;
const NAMED_IMPORT = /\{([^{}]*)\}\s*(?:from|=\s*require\()\s*['"]([^'"]+)/g;
const KEYWORDS = /^(?:if|for|while|switch|catch|return|function)$/;
const LONGEST_HEAD = 80;
const LONGEST_BODY = 4000;

/** The text of the functions of some name, each taken to end at the next line that is indented no further. */
function bodyIn({ text }: Module, name: string): string | undefined {
  let body: string | undefined;
  for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + name.length)) {
    const start = text.lastIndexOf('\n', at) + 1;
    const rest = text.slice(start, start + LONGEST_BODY);
    const [, indent, defined] = (at - start < LONGEST_HEAD && DEFINITION.exec(rest)) || [];
    if (defined !== name) continue;
    const end = rest.search(new RegExp(`\\n[ \\t]{0,${indent!.length}}[^\\s)>]`));
    body = (body ?? '') + (end < 0 ? rest : rest.slice(0, end));
  }
  return body;
}

/** The modules that a name, which a module imports, may be declared in. */
const sourcesIn = memo((module: Module) => {
  const specifiers = new Map<string, string>();
  for (const [, names, specifier] of module.text.matchAll(NAMED_IMPORT))
    for (const name of names!.split(/[\s,]+/)) specifiers.set(name, specifier!);
  return (name: string): Module[] => {
    const source = specifiers.has(name) ? module.resolve(specifiers.get(name)!) : undefined;
    return source ? modulesBehind(source) : [];
  };
});

/** `hops` is how many further files a chain of calls may pass through. */
export function previewer(mayBeIn: (text: string) => boolean, hops: number): (callee: Node, name: string) => boolean {
  const holdsIt = memo(({ text }: Module) => mayBeIn(text));
  const answers = memoBy<Module, boolean>();

  function mayReach(module: Module, name: string, depth: number, hopsLeft: number): boolean {
    if (name === '' || (hopsLeft === 0 && !holdsIt(module)) || !module.text.includes(name)) return false;
    return answers(module, `${name} ${depth} ${hopsLeft}`, () => {
      const body = bodyIn(module, name);
      if (body === undefined || mayBeIn(body)) return body !== undefined;
      const called = depth > 1 ? new Set(body.match(CALL)) : [];
      return [...called].some(spelling => {
        const next = spelling.replace('.', '');
        if (KEYWORDS.test(next) || isBuiltInName(next)) return false;
        if (mayReach(module, next, depth - 1, hopsLeft)) return true;
        // A method may be in any file that this one imports, which is too many to go on from.
        const isMethod = spelling !== next;
        const others = hopsLeft === 0 ? [] : isMethod ? modulesUsedBy(module) : sourcesIn(module)(next);
        return others.some(other => mayReach(other, next, depth - 1, isMethod ? 0 : hopsLeft - 1));
      });
    });
  }

  const nearby = memo((file: File) => [...new Set(importedModules(file).flatMap(modulesBehind))]);
  return (callee, written) => {
    const root = unwrap(callee);
    const own = importedModule(root);
    if (!own && (root.type !== 'MemberExpression' || isBuiltInValue(root.object))) return false;
    const name = own ? importOf(root)?.names.at(-1) : written;
    const modules = own ? modulesBehind(own) : nearby(fileOf(callee));
    // A default export has no name to look for.
    return name === undefined || name === 'default'
      ? modules.some(holdsIt)
      : modules.some(module => mayReach(module, name, DEEPEST, hops));
  };
}

function isBuiltInValue(receiver: Node): boolean {
  const value = resolved(receiver);
  const isForeign = exportOf(rootOf(value))?.package.startsWith('.') === false && !importedModule(rootOf(value));
  return isForeign || value.type === 'ArrayExpression' || (builtInCalled(value) ?? globalName(value)) !== undefined;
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
