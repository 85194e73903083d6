// Whether a function in another file is worth parsing that file for. It goes by the text alone: a wrong yes costs a
// parse, and a wrong no costs a report.
import { importedModule } from '../project/exports.ts';
import { exportOf, importOf } from '../project/imports.ts';
import { modulesBehind, modulesNear, modulesUsedBy, type Module } from '../project/modules.ts';
import { bodiesNamed } from '../project/outline.ts';
import { keyName, unwrap, type Node } from '../syntax/ast.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { memo, memoBy } from '../syntax/memo.ts';
import { builtInCalled, globalName, resolved, rootOf } from '../syntax/scope.ts';
import { ARRAY_ONLY, STRING_ONLY } from './built-ins.ts';

/** How many calls deep a cost is looked for. */
export const DEEPEST = 3;

const CALL = /\.?(?<![\w$#])[\w$#]+(?=\()/g;
const NAMED_IMPORT = /\{([^{}]*)\}\s*(?:from|=\s*require\()\s*['"]([^'"]+)/g;
const KEYWORDS = /^(?:if|for|while|switch|catch|return|function)$/;
const LONGEST_BODY = 4000;

/** The methods that are far more often an array's or a string's than the project's own. */
export function isBuiltInName(name: string): boolean {
  return (
    (ARRAY_ONLY.has(name) && name !== 'find') ||
    STRING_ONLY.has(name) ||
    /^(?:slice|test|exec|call|apply|toString)$/.test(name)
  );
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

const definers = memoBy<readonly Module[], Module[]>();

/** Those of some modules that seem to define a function of that name. */
export function modulesDefining(modules: readonly Module[], name: string): Module[] {
  return definers(modules, name, () =>
    modules.filter(module => module.text.includes(name) && bodiesNamed(module, name).length > 0),
  );
}

/** The names under which some modules may declare what they export as `name`. */
function declaredNames(modules: readonly Module[], name: string): string[] {
  if (modulesDefining(modules, name).length > 0) return [name];
  const renaming = new RegExp(String.raw`([\w$]+) as ${name.replace(/\W/g, '\\$&')}\b`);
  return modules.flatMap(({ text }) => (text.includes(` as ${name}`) && renaming.exec(text)?.[1]) || []);
}

/**
 * A test of whether a callee may lead to text that `mayBeIn` accepts. `hops` is how many further files a chain of calls
 * may pass through, and `levels` how many functions.
 */
export function previewer(
  mayBeIn: (text: string, name?: string) => boolean,
  hops: number,
  levels = DEEPEST,
): (callee: Node) => boolean {
  const holdsIt = memo(({ text }: Module) => mayBeIn(text));
  const answers = memoBy<Module, boolean>();

  function mayReach(module: Module, name: string, depth: number, hopsLeft: number): boolean {
    const bodies = bodiesNamed(module, name);
    if (bodies.length === 0) return false;
    return answers(module, `${name} ${depth} ${hopsLeft}`, () => {
      const body = bodies.map(each => each.slice(0, LONGEST_BODY)).join('');
      if (mayBeIn(body, name)) return true;
      const called = depth > 1 ? new Set(body.match(CALL)) : [];
      return [...called].some(spelling => {
        const next = spelling.replace('.', '');
        if (KEYWORDS.test(next) || isBuiltInName(next) || spelling === name) return false;
        if (mayReach(module, next, depth - 1, hopsLeft)) return true;
        // A method may be in any file that this one imports, which is too many to go on from.
        const isMethod = spelling !== next;
        const others = hopsLeft === 0 ? [] : isMethod ? modulesUsedBy(module) : sourcesIn(module)(next);
        return others.some(other => mayReach(other, next, depth - 1, isMethod ? 0 : hopsLeft - 1));
      });
    });
  }

  const imported = memoBy<Module, boolean>();
  const isInExport = (own: Module, name: string) =>
    imported(own, name, () => {
      const modules = modulesBehind(own);
      // A default export has no name to look for.
      return (name === 'default' ? [name] : declaredNames(modules, name)).some(declared =>
        declared === 'default'
          ? modules.some(holdsIt)
          : modulesDefining(modules, declared).some(module => mayReach(module, declared, levels, hops)),
      );
    });

  const methods = memoBy<File, boolean>();
  const isInMethod = (file: File, name: string) =>
    methods(file, name, () =>
      modulesDefining(modulesNear(file), name).some(module => mayReach(module, name, levels, hops)),
    );

  return callee => {
    const node = unwrap(callee);
    const own = importedModule(node);
    if (own) return isInExport(own, importOf(node)?.names.at(-1) ?? 'default');
    return (
      node.type === 'MemberExpression' && !isBuiltInValue(node.object) && isInMethod(fileOf(node), keyName(node) ?? '')
    );
  };
}

function isBuiltInValue(receiver: Node): boolean {
  const value = resolved(receiver);
  const isForeign = exportOf(rootOf(value))?.package.startsWith('.') === false && !importedModule(rootOf(value));
  return isForeign || value.type === 'ArrayExpression' || (builtInCalled(value) ?? globalName(value)) !== undefined;
}
