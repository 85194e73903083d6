// Which edition of the language new code may use, and which of the compiler's checks it must pass.
import { isTypeScript, type File } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';
import { projectOf } from './project.ts';
import { possibleOptionsOf, type CompilerOptions, type Flag } from './tsconfig.ts';

function yearOf(edition: string | number | undefined): number {
  const number = Number(/\d+/.exec(String(edition))?.[0] ?? Infinity);
  return number > 5 && number < 2015 ? number + 2009 : number;
}

function targetYear({ target }: CompilerOptions): number {
  // ScriptTarget counts ES5 as 1, ES2015 as 2, and so on.
  return typeof target === 'number' ? target + 2013 : yearOf(target);
}

export const declinesCheck = (file: File): boolean =>
  file.comments().some(({ value }) => /^\s*@ts-nocheck\b/.test(value));

const asksForCheck = (file: File) => /^\W*@ts-check\b/.test(file.comments()[0]?.value ?? '');

/** The options under which the compiler may check the file. None, for JavaScript that it leaves alone. */
function optionsChecking(file: File): CompilerOptions[] {
  return possibleOptionsOf(file).filter(({ checkJs }) => isTypeScript(file) || asksForCheck(file) || checkJs);
}

/** Whether the host's compiler holds the file to its types. In other JavaScript, they are only its guesses. */
export const isTypeChecked = memo((file: File): boolean => {
  const isAsked = asksForCheck(file) || projectOf(file).program?.getCompilerOptions().checkJs === true;
  return isTypeScript(file) || (isAsked && !declinesCheck(file));
});

export const mayBeCheckedJavaScript = (file: File): boolean =>
  !isTypeScript(file) && optionsChecking(file).length > 0 && !declinesCheck(file);

/** The year of the newest syntax that the file may hold. */
export function syntaxYear(file: File): number {
  return yearOf(projectOf(file).languageOptions.ecmaVersion);
}

/** The year of the newest built-ins that the file may call. Where its options are in doubt, `pick` chooses among them. */
export function libraryYear(file: File, pick = Math.min): number {
  const years = optionsChecking(file).map(options => {
    const editions = (Array.isArray(options.lib) ? options.lib : []).flatMap(
      name => /^(?:lib\.)?(es\w+)(?:\.full)?(?:\.d\.ts)?$/i.exec(name)?.[1] ?? [],
    );
    return editions.length > 0 ? Math.max(...editions.map(yearOf)) : targetYear(options);
  });
  const given = isTypeScript(file) ? projectOf(file).languageOptions.parserOptions?.lib : undefined;
  const stated = given?.filter(name => /^es\w+$/i.test(name)).map(yearOf) ?? [];
  return Math.min(
    syntaxYear(file),
    years.length > 0 ? pick(...years) : Infinity,
    stated.length > 0 ? Math.max(...stated) : Infinity,
  );
}

/** Whether `for…of` and spread work on anything but an array. An ES5 target compiles them to index loops. */
export function canIterate(file: File): boolean {
  return (
    syntaxYear(file) >= 2015 &&
    optionsChecking(file).every(options => targetYear(options) >= 2015 || options.downlevelIteration === true)
  );
}

function isOn(options: CompilerOptions, flag: Flag): boolean {
  return options[flag] ?? ((flag.startsWith('strict') || flag === 'noImplicitAny') && options.strict === true);
}

/** Whether the file may be checked with an option on. It may be, where that cannot be known. */
export function mayBeOn(file: File, flag: Flag): boolean {
  return optionsChecking(file).some(options => isOn(options, flag));
}

/** Whether the compiler may let null and undefined pass for any type, as it does without `strictNullChecks`. */
export const mayHideNulls = memo((file: File): boolean =>
  optionsChecking(file).some(options => !isOn(options, 'strictNullChecks')),
);

/** Whether `items[i]` may have `undefined` in its type. */
export function checksIndexedAccess(file: File): boolean {
  return mayBeOn(file, 'noUncheckedIndexedAccess');
}

/** Whether `const items = []` may have the type `never[]`, rather than taking its type from what is pushed. */
export function emptyArrayIsNever(file: File): boolean {
  return (
    isTypeScript(file) &&
    optionsChecking(file).some(options => isOn(options, 'strictNullChecks') && !isOn(options, 'noImplicitAny'))
  );
}
