// The shapes that built-in functions and methods return.
import { castOf, type Call, type MethodCall, type Node } from '../syntax/ast.ts';
import { fileOf, isTypeScript } from '../syntax/file.ts';
import { shapeOfType } from './annotations.ts';
import { CHAINING, FOLDS, STRING_ONLY } from './built-ins.ts';
import { changeable, withChangeableParts } from './changes.ts';
import { mayPickSubtype } from './predicates.ts';
import {
  arrayOf,
  BOOLEAN,
  elementOf,
  is,
  iteratedBy,
  mayBe,
  memberOf,
  NULL,
  NUMBER,
  present,
  promising,
  refined,
  resultOf,
  STRING,
  UNDEFINED,
  union,
  UNKNOWN,
  type Shape,
  type Variant,
} from './shape.ts';

type Infer = (node: Node) => Shape;

const RESULTS: [RegExp, Shape][] = [
  [/^(?:String|JSON\.stringify|String\.from\w+|encodeURIComponent)$/, STRING],
  [/^(?:Boolean|isNaN|isFinite|(?:Array|Buffer|Number|Object)\.is\w*|Object\.hasOwn)$/, BOOLEAN],
  [/^(?:Number|(?:Number\.)?parse(?:Int|Float)|Math\.\w+|Date\.now)$/, NUMBER],
  [/^BigInt$/, [{ kind: 'bigint' }]],
  [/^(?:Object\.(?:fromEntries|create)|Date|RegExp|(?:Type|Range|Syntax|Reference)?Error)$/, [{ kind: 'object' }]],
  [/^(?:Array|Array\.of|Reflect\.ownKeys)$/, arrayOf(() => UNKNOWN)],
  [/^Promise\.all(?:Settled)?$/, promising(() => arrayOf(() => UNKNOWN))],
];

export function resultOfBuiltIn(name: string, call: Call, infer: Infer): Shape | undefined {
  const argument = (position: number) => (call.arguments[position] ? infer(call.arguments[position]) : UNKNOWN);
  const stated = call.typeArguments?.params.at(-1);
  const keyCount = () => {
    const [only, other] = argument(0);
    return only?.isClosed && !other ? only.keys?.().length : undefined;
  };
  if (/^(?:Boolean|Number|String)$/.test(name) && (call as Node).type === 'NewExpression') return [{ kind: 'object' }];
  switch (name) {
    case 'Set':
      return [{ kind: 'set', element: () => (stated ? shapeOfType(stated) : iteratedBy(argument(0))) }];
    case 'Map':
      return [{ kind: 'map', element: () => shapeOfType(stated) }];
    case 'Array.from':
      return arrayOf(() => (call.arguments[1] ? resultOf(argument(1)) : iteratedBy(argument(0))));
    case 'Object.keys':
    case 'Object.getOwnPropertyNames':
      return [{ kind: 'array', size: keyCount(), element: () => STRING }];
    case 'Object.values':
      return [{ kind: 'array', size: keyCount(), element: () => elementOf(argument(0)) }];
    case 'Object.entries': {
      const entry: Variant = {
        kind: 'array',
        size: 2,
        member: key => (key === '0' ? STRING : key === '1' ? elementOf(argument(0)) : UNKNOWN),
      };
      return [{ kind: 'array', size: keyCount(), element: () => [entry] }];
    }
    case 'Object.freeze':
      return argument(0).map(variant => ({ ...variant, readonly: true }));
    case 'Object.assign':
      return argument(0).map(({ kind }) => ({ kind }));
    default:
      return RESULTS.find(([names]) => names.test(name))?.[1];
  }
}

function flattened(shape: Shape): Shape {
  return union(shape.map(variant => (variant.kind === 'array' ? elementOf([variant]) : [variant])));
}

function resultOnArray(array: Variant, { name, args, call }: MethodCall, infer: Infer): Shape | undefined {
  const element = () => elementOf([array]);
  const mapped = () => (args[0] ? resultOf(infer(args[0])) : UNKNOWN);
  const kept = () => (name === 'filter' && args[0] && mayPickSubtype(args[0]) ? refined(element()) : element());
  if (/^(?:filter|slice|toSorted|toReversed)$/.test(name))
    return withChangeableParts(
      [{ kind: 'array', element: kept, size: name === 'slice' ? undefined : array.size }],
      call,
    );
  if (name === 'splice') return arrayOf(element);
  if (name === 'concat') return arrayOf(() => union([element(), ...args.map(argument => flattened(infer(argument)))]));
  if (name === 'map') return [{ kind: 'array', size: array.size, element: mapped }];
  if (name === 'flatMap') return arrayOf(() => flattened(mapped()));
  if (/^(?:flat|toSpliced|with)$/.test(name)) return arrayOf(() => UNKNOWN);
  if (/^(?:at|find|findLast|pop|shift)$/.test(name)) return union([element(), UNDEFINED]);
  if (name === 'join') return STRING;
  if (/Index|^(?:indexOf|push|unshift)$/.test(name)) return NUMBER;
  if (!FOLDS.has(name)) return undefined;
  if (call.typeArguments) return shapeOfType(call.typeArguments.params[0]);
  // TypeScript gives a fold the type of its seed, or `any` where the elements have that.
  const isChecked = isTypeScript(fileOf(call));
  const isTyped = !isChecked || (args[1] && castOf(args[1]) && !mayBe(element()));
  const result = args[1] && isTyped ? union([infer(args[1]), mapped()]) : [];
  return is(result, 'array') ? changeable(isChecked ? infer(args[1]!) : result, call) : undefined;
}

function resultOn(variant: Variant, method: MethodCall, infer: Infer): Shape {
  const { kind } = variant;
  const { name, args } = method;
  if (kind === 'string') {
    if (name === 'split') return arrayOf(() => STRING);
    if (name === 'match') return 'regex' in (args[0] ?? {}) ? union([arrayOf(() => UNKNOWN), NULL]) : UNKNOWN;
    if (/^(?:includes|startsWith|endsWith)$/.test(name)) return BOOLEAN;
    if (/ndexOf$|^(?:charCodeAt|localeCompare|search)$/.test(name)) return NUMBER;
    return /^(?:slice|concat|toString)$/.test(name) || (STRING_ONLY.has(name) && name !== 'codePointAt')
      ? STRING
      : UNKNOWN;
  }
  if (kind === 'number') return name.startsWith('to') ? STRING : UNKNOWN;
  if (kind === 'array' || kind === 'set' || kind === 'map') {
    if (/^(?:fill|add|set)$/.test(name)) return [{ ...changeable([variant], method.call)[0]!, size: variant.size }];
    if (CHAINING.has(name)) return [variant];
    if (/^(?:has|includes|some|every|delete)$/.test(name)) return BOOLEAN;
    if (kind === 'map' && name === 'get') return union([elementOf([variant]), UNDEFINED]);
    return (kind === 'array' && resultOnArray(variant, method, infer)) || UNKNOWN;
  }
  const declared = resultOf(memberOf([variant], name));
  const { origins } = variant;
  if (!origins || !is(declared, 'unknown') || declared.some(({ settled }) => settled)) return declared;
  return [
    {
      kind: 'unknown',
      origins: () => origins().map(origin => ({ ...origin, methods: [...origin.methods, name].slice(-20) })),
    },
  ];
}

export function resultOfMethod(method: MethodCall, infer: Infer): Shape {
  return union(present(infer(method.receiver)).map(variant => resultOn(variant, method, infer)));
}
