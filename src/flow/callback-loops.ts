// Which calls run a function once for each element, and whether they have finished when they return.
import { helperCallAt, isAppliedAtOnce } from '../lists/calls.ts';
import { listIterationOf } from '../lists/iterations.ts';
import { listTypeOf } from '../lists/operations.ts';
import { exportOf, importOf } from '../project/imports.ts';
import { bodiesNamed } from '../project/outline.ts';
import { projectOf } from '../project/project.ts';
import {
  alternativesOf,
  calledName,
  consumerOf,
  isFunction,
  isSuspension,
  keyName,
  methodCall,
  methodOn,
  ownerOf,
  unwrap,
  wrapped,
  type Call,
  type Node,
} from '../syntax/ast.ts';
import { writesOf } from '../syntax/fields.ts';
import { fileOf } from '../syntax/file.ts';
import { deeper, memo } from '../syntax/memo.ts';
import { builtInCalled, globalName, readsOf, resolved, variableOf } from '../syntax/scope.ts';
import { descendants } from '../syntax/tree.ts';
import { FOLDS, ITERATORS } from '../values/built-ins.ts';
import { definitionOf, functionOf } from '../values/definitions.ts';
import { likelyCalleeOf } from '../values/makers.ts';
import { previewer } from '../values/previews.ts';
import { shapeOf } from '../values/shape-of.ts';
import { is, present } from '../values/shape.ts';
import { loopingOf } from './looping-functions.ts';

/** A call that runs a function once for each element. */
export interface CallbackLoop {
  call: Call;
  callback: Node;
  source: Node | undefined;
  /**
   * The method's name. Any other fold is `reduce`, a library's other iterations are `map`, a comparator's is `sort`, and
   * the rest are `each`.
   */
  method: string;
  seed?: Node;
  /** Which parameter of a reducer is the accumulator, where it is not the first. */
  accumulator?: number;
  /** Whether the callback gets the arguments that an array's iteration method gives. */
  isBuiltIn: boolean;
  /** Where the call is neither a built-in nor in the catalog: whether its body shows it to be a loop and nothing more. */
  isPlain?: boolean;
}

/** Reading another file costs a parse, so only a function with such a word in its name is looked up there. */
const LOOP_WORD = /each|every|all$|loop|iter|walk|visit|travers|fold|reduce|map|filter|find|some|times|by$/i;
const OTHER_LOOPS = /^(?:from|sort|toSorted|forOwn\w*|forIn\w*)$/;
const EACH = /^_?(?:each|forEach|forOwn|forIn)(?:[A-Z]\w*)?$/;
const WALK = /^(?:(?:walk|traverse)(?:[A-Z]\w*)?|visit|nodesBetween|descendants)$/;
const UTILITY_OBJECT = /^(?:_|\$|jQuery|lodash|underscore|async|\w*[uU]tils?|helpers)$/;
const UTILITY_LOOP =
  /^(?:map(?:Values|Keys|Limit|Series)?|reject|grep|times|partition|remove|(?:group|key|sort|uniq|count|sum|min|max|pick|omit)By)$/;

/** Whether a receiver is a package's collection of functions, whose `reduce` is nothing like an array's. */
function isLibrary(receiver: Node): boolean {
  const imported = receiver.type === 'Identifier' ? exportOf(receiver) : undefined;
  if (!imported || imported.package.startsWith('.')) return false;
  return (
    /^(?:fp)?$|(?:^|\.)[A-Z][a-z]\w*$/.test(imported.name) && !is(present(shapeOf(receiver)), 'array', 'set', 'map')
  );
}

function builtInLoop(call: Call, callback: Node, position: number): CallbackLoop | undefined {
  const method = methodCall(call);
  if (!method) return undefined;
  const { name, receiver: source } = method;
  if (
    position === 1 &&
    /^(?:from|groupBy)$/.test(name) &&
    /^(?:Array\.from|(?:Object|Map)\.groupBy)$/.test(builtInCalled(call) ?? '')
  )
    return { call, callback, source: call.arguments[0], method: name === 'from' ? 'map' : 'each', isBuiltIn: false };
  const isSort = name === 'sort' || name === 'toSorted';
  if (position !== 0 || !(isSort || ITERATORS.has(name)) || isLibrary(source)) return undefined;
  if (isSort) return { call, callback, source, method: 'sort', isBuiltIn: false };
  return { call, callback, source, method: name, seed: FOLDS.has(name) ? method.args[1] : undefined, isBuiltIn: true };
}

const LOOP_TEXT =
  /\b(?:for|while) ?(?:await )?\(|\.(?:forEach|map|flatMap|filter|reduce\w*|some|every|find\w*)\((?![\w$.]+, ?(?:\(|[\w$]+ ?=>))/;

/** Whether a function's text has a loop, or calls the function again. */
function mayLoop(text: string, name?: string): boolean {
  if (name === undefined || LOOP_TEXT.test(text)) return true;
  const inner = /\b(?:function |const )([\w$]+)(?:\(| = \()/.exec(text.slice(text.indexOf(name)))?.[1];
  return (
    text.includes(`${name}(`, text.indexOf(name) + 1) || (inner !== undefined && text.split(`${inner}(`).length > 2)
  );
}

const mayLoopElsewhere = previewer(mayLoop, 1, 2);

function mayBeOwnLoop(call: Call): boolean {
  // A function that is given only the callback has nothing to loop over.
  if (!methodCall(call) && call.arguments.length < 2) return false;
  if (importOf(call.callee)) return mayLoopElsewhere(call.callee);
  return (
    !methodCall(call) ||
    bodiesNamed(fileOf(call), calledName(call)!).some(body => mayLoop(body, calledName(call))) ||
    mayLoopElsewhere(call.callee)
  );
}

/** Whether a callee may be read in its own file, whatever its name. */
function isNear(call: Call): boolean {
  const receiver = methodCall(call)?.receiver;
  if (receiver) return receiver.type === 'ThisExpression';
  return call.arguments.length > 1 && variableOf(call.callee) !== undefined && !importOf(call.callee);
}

function ownLoop(call: Call, callback: Node, position: number): CallbackLoop | undefined {
  const receiver = methodCall(call)?.receiver;
  const isNamedSo = LOOP_WORD.test(calledName(call) ?? '');
  const fn = isNear(call) || (isNamedSo && mayBeOwnLoop(call)) ? likelyCalleeOf(call.callee) : undefined;
  const looping = fn && loopingOf(fn, position, callbackLoopOf);
  const source = looping && (looping.source === 'this' ? receiver : call.arguments[looping.source]);
  if (!looping || !source) return undefined;
  // A method may be overridden.
  const isPlain = looping.isPlain && functionOf(call.callee) === fn;
  return looping.seed === undefined
    ? { call, callback, source, method: 'each', isBuiltIn: false, isPlain }
    : { call, callback, source, method: 'reduce', seed: call.arguments[looping.seed], isBuiltIn: false, isPlain };
}

function listLoop(call: Call, callback: Node): CallbackLoop | undefined {
  const { source, fold } = listIterationOf(callback) ?? {};
  return (
    source && { call, callback, source, method: fold ? 'reduce' : 'each', ...fold, isBuiltIn: false, isPlain: false }
  );
}

/** Whether a value is an array, unless it would take another file to tell. */
function isPlainArray(value: Node): boolean {
  const node = resolved(value);
  const type = variableOf(node)?.identifiers[0]?.typeAnnotation?.typeAnnotation;
  const isSpelledSo = type
    ? descendants(type).some(
        part =>
          /^TS(?:Array|Tuple)Type$/.test(part.type) || (part.type === 'Identifier' && part.name.endsWith('Array')),
      )
    : node.type === 'ArrayExpression' ||
      (methodCall(node) !== undefined &&
        !importOf((node as Call).callee) &&
        /^(?:keys|values|entries|from|split|map|filter|slice|concat)$/.test(methodCall(node)!.name));
  return (isSpelledSo || projectOf(value).program !== undefined) && is(present(shapeOf(value)), 'array');
}

/** A helper that cannot be read, such as `$.each(xs, fn)`. Its name is enough for a report. */
function namedLoop(call: Call, callback: Node, position: number): CallbackLoop | undefined {
  const [name, receiver] = [calledName(call) ?? '', methodCall(call)?.receiver];
  const [first, , third] = call.arguments;
  const loop = { call, callback, source: first, method: 'each', isBuiltIn: false, isPlain: false };
  const walked = position === 1 ? first : receiver;
  if (WALK.test(name) && walked && isFunction(callback) && callback.params.length > 0)
    return { ...loop, source: walked };
  if (position === 0) {
    const iterates = EACH.test(name) || (UTILITY_LOOP.test(name) && isFunction(first));
    return receiver && iterates && !isLibrary(receiver) ? { ...loop, source: receiver } : undefined;
  }
  if (position !== 1 || isFunction(first)) return undefined;
  if (receiver && /^fold(?:l|Left)$/.test(name)) return { ...loop, source: receiver, method: 'reduce', seed: first };
  if (EACH.test(name)) return loop;
  if (!ITERATORS.has(name) && !UTILITY_LOOP.test(name)) return undefined;
  // `map(option, f)` and its like run their callback once.
  const isOverMany = UTILITY_OBJECT.test(receiver?.type === 'Identifier' ? receiver.name : '') || isPlainArray(first!);
  if (FOLDS.has(name)) return isOverMany || third ? { ...loop, method: 'reduce', seed: third } : undefined;
  return isOverMany ? loop : undefined;
}

/** A test by spelling that holds wherever `callbackLoopOf` finds a loop. */
export const mayBeIterationCallback = memo((callback: Node): boolean => {
  const call = consumerOf(callback);
  if (call.type !== 'CallExpression' || call.callee === wrapped(callback)) return false;
  const name = calledName(call) ?? '';
  return (
    LOOP_WORD.test(name) ||
    OTHER_LOOPS.test(name) ||
    WALK.test(name) ||
    UTILITY_LOOP.test(name) ||
    isNear(call) ||
    helperCallAt(call) !== undefined
  );
});

/** The iteration to which an expression is given as the callback. */
export const callbackLoopOf: (callback: Node) => CallbackLoop | undefined = memo((callback: Node) => {
  const call = consumerOf(callback);
  if (call.type !== 'CallExpression' || call.callee === wrapped(callback)) return undefined;
  const position = call.arguments.findIndex(argument => argument === wrapped(callback));
  const helper = helperCallAt(call);
  if ((helper?.does === 'fold' || helper?.does === 'iterate') && helper.operands[1] === wrapped(callback)) {
    const [source, , seed] = helper.operands;
    const method = helper.does === 'fold' ? 'reduce' : 'map';
    return { call, callback, source, seed, method, accumulator: helper.accumulator, isBuiltIn: false };
  }
  const builtIn = builtInLoop(call, callback, position);
  if (builtIn || call.arguments.some(({ type }) => type === 'SpreadElement')) return builtIn;
  const own = ownLoop(call, callback, position);
  // Running a list's code shows a fold that its spelling does not.
  const listed = own?.method === 'reduce' || own?.isPlain ? undefined : listLoop(call, callback);
  return listed ?? own ?? namedLoop(call, callback, position);
});

/** Whether a value is an import, or comes from a constructor function or an import whose body cannot be read. */
function isForeign(value: Node): boolean {
  return deeper(true, () => {
    const node = resolved(value);
    if (exportOf(node) || /^(?:_|\$|R|Rx)$/.test(globalName(node) ?? '')) return true;
    if (node.type !== 'CallExpression' && node.type !== 'NewExpression')
      return alternativesOf(node).some(each => each !== node && isForeign(each));
    if (node.type === 'NewExpression' && functionOf(node.callee)) return true;
    if (exportOf(node.callee)) return !definitionOf(node.callee);
    return isForeign(methodCall(node)?.receiver ?? node.callee);
  });
}

/** Whether a call's result is used as a promise, a stream or a wrapper, which an array's method would not give. */
export function isUnwrapped(call: Call): boolean {
  const parent = consumerOf(call);
  const holder = parent.type === 'VariableDeclarator' ? variableOf(parent.id) : undefined;
  return (holder ? readsOf(holder) : [call]).some(
    use =>
      isSuspension(consumerOf(use)) ||
      /^(?:then|catch|finally|subscribe|pipe|value|run|toPromise|onValue|observe)$/.test(methodOn(use)?.name ?? ''),
  );
}

/** Whether every iteration is over by the time that the call returns. Unknown is not eager. */
export function isEager({ source, method, isBuiltIn, isPlain, callback, call }: CallbackLoop): boolean {
  const fn = unwrap(callback);
  if (isFunction(fn) && (fn.async || fn.generator)) return false;
  if (isPlain !== undefined) return isPlain;
  if (method === 'sort') return is(present(shapeOf(source!)), 'array');
  if (!isBuiltIn) {
    // Ramda's `map` and `filter` defer to any object's own, which may be lazy.
    const mayDefer =
      method === 'map' && helperCallAt(call)?.package === 'ramda' && !calledName(call)?.includes('forEach');
    return mayDefer
      ? source !== undefined && is(shapeOf(source), 'array')
      : source !== undefined || isAppliedAtOnce(call);
  }
  const shape = present(shapeOf(source!));
  if (is(shape, 'array', 'set', 'map')) return true;
  const type = listTypeOf(source!);
  // The project's own list may have a lazy `map`.
  if (method !== 'forEach' && !FOLDS.has(method)) return type?.lazy === false && type.fields.length === 0;
  if (type) return !type.lazy;
  const isRedefined = writesOf(fileOf(call), method).some(
    ({ target }) => keyName(ownerOf(target, method) ?? target) === 'prototype',
  );
  return is(shape, 'array', 'set', 'map', 'unknown') && !isRedefined && !isForeign(source!) && !isUnwrapped(call);
}

/** Whether a function is the callback of an iteration that has run it by the time that it returns. */
export function runsOnTheSpot(fn: Node): boolean {
  const loop = callbackLoopOf(fn);
  return loop !== undefined && isEager(loop);
}
