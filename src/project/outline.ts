// The functions that a module seems to define, going by its lines and their indentation. Reading a module so costs a
// small part of what parsing it does.
import { memo } from '../syntax/memo.ts';

/** The name under which `[Symbol.iterator]` is listed, since it is what a bare `this` may run. */
const ITERATION = 'this';

const MODIFIERS = String.raw`(?:(?:export|default|async|static|public|private|protected|readonly|override|const|let|var|get) )*`;
const FUNCTION = String.raw`(?:async )?(?:function\b|<|\((?:.*=>|[^)]*$)|[\w$]+ ?=>|$)`;
/** `function name`, `owner.name = () =>`, `name: function` and `Object.defineProperty(owner, 'name'`. */
const NAMED = new RegExp(
  String.raw`^${MODIFIERS}(?:function\b ?\*? ?([\w$]+)|(?:[\w$]+\.)*([\w$#]+)(?: ?(?::.*?)?=(?!>)| ?:(?!$)) ?${FUNCTION}|Object\.defineProperty\([\w$.]+, ?['"]([\w$]+))`,
);
/** A method's head. One that goes on to the next line is spelled as a call is. */
const METHOD = new RegExp(
  String.raw`^${MODIFIERS}(?:\* ?)?([\w$#]+|\[Symbol\.iterator\]) ?(?=[(<])(?:.*\)(?::[^;]*| ?)\{|(.*[(<,)])$)`,
);
const ALIAS = new RegExp(String.raw`^${MODIFIERS}(?:[\w$]+\.)*([\w$#]+) ?[=:] ?(?:[\w$]+\.)*([a-zA-Z_$][\w$]*)[;,]?$`);
const KEYWORD = /^(?:if|for|while|switch|catch|return|function|super|await)$/;
const LONGEST_HEAD = 200;
/** In characters of indentation, counted from the function around. Deeper functions are helpers of one statement. */
const DEEPEST_INNER = 8;

interface Open {
  name: string;
  start: number;
  indent: number;
}

/** The name that a line defines. */
function nameDefinedBy(line: string, isInner: boolean): string | undefined {
  const named = NAMED.exec(line);
  if (named) return named[1] ?? named[2] ?? named[3];
  const [, name, unfinished] = METHOD.exec(line) ?? [];
  if (name === undefined || KEYWORD.test(name) || (isInner && unfinished !== undefined)) return undefined;
  return name.startsWith('[') ? ITERATION : name;
}

const outlineOf = memo(({ text }: { text: string }) => {
  const bodies = new Map<string, string[]>();
  const add = (name: string, body: string) => bodies.get(name)?.push(body) ?? bodies.set(name, [body]);
  const open: Open[] = [];
  for (let start = 0, end; start < text.length; start = end + 1) {
    end = text.indexOf('\n', start);
    if (end < 0) end = text.length;
    let at = start;
    while (at < end && text.charCodeAt(at) <= 32) at++;
    const first = text[at];
    const isComment = first === '/' || (first === '*' && !/^\* ?(?:\[Symbol|\w+\(.*\{)/.test(text.slice(at, at + 40)));
    if (at === end || isComment || first === ')' || first === '>' || first === '{') continue;
    const indent = at - start;
    // A function ends at the next line that is indented no further.
    while (open.length > 0 && open.at(-1)!.indent >= indent) {
      const ended = open.pop()!;
      add(ended.name, text.slice(ended.start, start));
    }
    if (first === '}' || (open.length > 0 && indent - open.at(-1)!.indent > DEEPEST_INNER)) continue;
    const line = text.slice(at, Math.min(end, at + LONGEST_HEAD)).trimEnd();
    if (open.length > 0 && !/[{>=(]$|=>|function|\) ?\{/.test(line)) continue;
    const name = nameDefinedBy(line, open.length > 0);
    const alias = name === undefined && open.length === 0 ? ALIAS.exec(line) : null;
    if (name !== undefined) open.push({ name, start: at, indent });
    else if (alias && alias[1] !== alias[2]) add(alias[1]!, `${alias[1]} ${alias[2]}()`);
  }
  for (const { name, start } of open) add(name, text.slice(start));
  if (text.length <= LONGEST_UNFORMATTED)
    for (const [, name] of text.matchAll(INLINE)) if (!bodies.has(name!) && !KEYWORD.test(name!)) add(name!, text);
  return bodies;
});

/** A short module may have a whole class on one line. */
const LONGEST_UNFORMATTED = 2000;
const INLINE =
  /[{};,] *(?:(?:get|static|function|const|export) )*([\w$]+)(?: ?[=:] ?(?:function\b|\(|[\w$]+ ?=>)|\([^()]*\)(?::[^;{]*| ?)\{)/g;

const NONE: readonly string[] = [];

/** The text of each function of that name, head included. */
export function bodiesNamed(module: { text: string }, name: string): readonly string[] {
  return outlineOf(module).get(name) ?? NONE;
}

export function namesDefinedIn(module: { text: string }): string[] {
  return [...outlineOf(module).keys()];
}
