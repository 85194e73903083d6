// Which edition of the language new code may use.
import { isTypeScript, type File } from '../syntax/file.ts';
import { projectOf } from './project.ts';
import { compilerOptionsOf } from './tsconfig.ts';

function yearOf(edition: string | number | undefined): number {
  const number = Number(/\d+/.exec(String(edition))?.[0] ?? Infinity);
  return number > 5 && number < 2015 ? number + 2009 : number;
}

/** The year of the newest syntax that the file may hold. */
export function syntaxYear(file: File): number {
  return yearOf(projectOf(file).languageOptions.ecmaVersion);
}

/** The year of the newest built-ins that the file may call. */
export function libraryYear(file: File): number {
  if (!isTypeScript(file)) return syntaxYear(file);
  const { lib = projectOf(file).languageOptions.parserOptions?.lib, target } = compilerOptionsOf(file);
  const editions = Array.isArray(lib)
    ? lib.flatMap(name => /^(?:lib\.)?(es\w+)(?:\.full)?(?:\.d\.ts)?$/i.exec(name)?.[1] ?? [])
    : [];
  // ScriptTarget counts ES5 as 1, ES2015 as 2, and so on.
  const ofTarget = typeof target === 'number' ? target + 2013 : yearOf(target);
  return Math.min(syntaxYear(file), editions.length > 0 ? Math.max(...editions.map(yearOf)) : ofTarget);
}

/** Whether `items[i]` has `undefined` in its type. */
export function checksIndexedAccess(file: File): boolean {
  return isTypeScript(file) && compilerOptionsOf(file).noUncheckedIndexedAccess === true;
}

/** Whether `const items = []` has the type `never[]`, rather than taking its type from what is pushed. */
export function emptyArrayIsNever(file: File): boolean {
  const { strict, strictNullChecks = strict, noImplicitAny = strict } = compilerOptionsOf(file);
  return isTypeScript(file) && strictNullChecks === true && noImplicitAny !== true;
}
