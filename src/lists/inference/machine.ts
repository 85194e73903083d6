// Steps through a function's syntax on a small model list. No user code is executed, and nothing outside is touched.
// Elements are opaque: code that branches on one, calls something unknown or compares with a number other than 0 or 1
// is marked as guessed, because a few small lists then say nothing about all lists.
import {
  bindingOf,
  isClass,
  isFunction,
  keyName,
  parametersOf,
  unwrap,
  type ClassNode,
  type FunctionNode,
  type Node,
  type Of,
} from '../../syntax/ast.ts';
import { builtInCalled, constantOf, globalName, variableOf } from '../../syntax/scope.ts';
import {
  definitionOf,
  importedDeclaration,
  ITERATOR,
  lineageOf,
  memberName,
  methodsOf,
} from '../../values/definitions.ts';
import { enumMemberShape } from '../../values/enums.ts';
import { groupedFunctionOf } from '../../values/namespaces.ts';
import { Closure, Instance, Opaque, STUCK, THREW, type Environment, type Trace, type Value } from './values.ts';

type Completion = { type: 'break' | 'continue' } | { type: 'return'; value: Value } | undefined;

const FUEL = 1200;
const DEEPEST_CALL = 40;
const DEEPEST_NESTING = 600;

const ARITHMETIC: Record<string, (a: number, b: number) => Value> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '/': (a, b) => a / b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

const NUMERIC: Record<string, (a: number) => Value> = {
  'Math.floor': Math.floor,
  'Math.trunc': Math.trunc,
  'Number.isInteger': Number.isInteger,
};

export interface Rules {
  links: readonly string[];
  isEnd(value: Value): boolean;
  /** Which way to go where a condition is unknown. */
  guess: boolean;
}

export class Machine {
  readonly trace: Trace = { steps: 0, isGuessed: false, reads: new Set(), hasWritten: false, usesIdentity: false };
  private fuel = FUEL;
  private calls = 0;
  private nesting = 0;

  constructor(private readonly rules: Rules) {}

  call(fn: FunctionNode, self: Value, args: readonly Value[], outer?: Environment): Value {
    if (fn.async || ++this.calls > DEEPEST_CALL) throw STUCK;
    const yielded = fn.generator ? [] : undefined;
    const environment: Environment = {
      variables: new Map(),
      self: fn.type === 'ArrowFunctionExpression' && outer ? outer.self : self,
      outer,
      yielded,
    };
    for (const [position, parameter] of parametersOf(fn).entries()) {
      const isRest = parameter.type === 'RestElement';
      this.bind(
        isRest ? parameter.argument : parameter,
        isRest ? args.slice(position) : args[position],
        environment,
        true,
      );
      const binding = bindingOf(parameter);
      if (parameter.type === 'TSParameterProperty' && binding.type === 'Identifier')
        this.write(self, binding.name, this.evaluate(binding, environment));
    }
    const completion: Completion =
      fn.body.type === 'BlockStatement'
        ? this.execute(fn.body, environment)
        : { type: 'return', value: this.evaluate(fn.body, environment) };
    this.calls--;
    return yielded ?? (completion?.type === 'return' ? completion.value : undefined);
  }

  read(object: Value, name: string): Value {
    if (object === null || object === undefined) throw THREW;
    if (Array.isArray(object))
      return name === 'length' ? object.length : /^-?\d+$/.test(name) ? object[Number(name)] : this.guessed();
    if (!(object instanceof Instance)) return new Opaque();
    if (object.given) this.trace.reads.add(name);
    if (object.given?.position !== undefined && this.rules.links.includes(name)) this.trace.steps++;
    if (object.fields.has(name)) return object.fields.get(name);
    const method = object.declaration && methodsOf(object.declaration).get(name);
    if (method) return method.isGetter ? this.call(method.fn, object, []) : new Closure(method.fn);
    if (object.isShared && !this.rules.isEnd(object)) return new Opaque();
    if (!object.given || object.given.isEnd) return undefined;
    const { position } = object.given;
    return new Opaque(position === undefined ? undefined : { position, field: name });
  }

  /** The values that `for…of` gives. */
  iterate(value: Value): Value[] {
    if (Array.isArray(value)) return value;
    const iterator = this.apply(this.read(value, ITERATOR), value, []);
    if (Array.isArray(iterator)) return iterator;
    const values: Value[] = [];
    for (;;) {
      const step = this.apply(this.read(iterator, 'next'), iterator, []);
      if (step instanceof Opaque) throw STUCK;
      if (this.isTruthy(this.read(step, 'done'))) return values;
      values.push(this.read(step, 'value'));
    }
  }

  apply(callee: Value, self: Value, args: readonly Value[]): Value {
    return callee instanceof Closure ? this.call(callee.fn, self, args, callee.environment) : this.guessed();
  }

  private guessed(): Opaque {
    this.trace.isGuessed = true;
    return new Opaque();
  }

  private isTruthy(value: Value): boolean {
    if (!(value instanceof Opaque)) return Boolean(value);
    this.guessed();
    return this.rules.guess;
  }

  private write(object: Value, name: string, value: Value): void {
    if (object === null || object === undefined) throw THREW;
    if (Array.isArray(object) && /^\d+$/.test(name)) object[Number(name)] = value;
    else if (object instanceof Instance) {
      if (object.given) this.trace.hasWritten = true;
      if (object.isShared) this.guessed();
      object.fields.set(name, value);
    } else this.guessed();
  }

  private nameOf(node: Of<'MemberExpression' | 'Property'>, environment: Environment): string {
    const name = memberName(node) ?? this.evaluate(node.type === 'Property' ? node.key : node.property, environment);
    if (typeof name !== 'string' && typeof name !== 'number') throw STUCK;
    return String(name);
  }

  private bind(pattern: Node, value: Value, environment: Environment, declares: boolean): void {
    const target = unwrap(pattern);
    if (target.type === 'TSParameterProperty') this.bind(target.parameter, value, environment, declares);
    else if (target.type === 'AssignmentPattern')
      this.bind(
        target.left,
        value === undefined ? this.evaluate(target.right, environment) : value,
        environment,
        declares,
      );
    else if (target.type === 'MemberExpression')
      this.write(this.evaluate(target.object, environment), this.nameOf(target, environment), value);
    else if (target.type === 'ObjectPattern') {
      for (const property of target.properties) {
        if (property.type !== 'Property') throw STUCK;
        this.bind(property.value, this.read(value, this.nameOf(property, environment)), environment, declares);
      }
    } else if (target.type === 'ArrayPattern' && Array.isArray(value)) {
      for (const [position, element] of target.elements.entries())
        if (element) this.bind(element, value[position], environment, declares);
    } else {
      const variable = variableOf(target);
      if (!variable) throw STUCK;
      let owner: Environment | undefined = environment;
      while (!declares && owner && !owner.variables.has(variable)) owner = owner.outer;
      if (owner) owner.variables.set(variable, value);
      else this.guessed();
    }
  }

  private lookUp(node: Node, environment: Environment): Value {
    const variable = variableOf(node);
    for (let owner: Environment | undefined = environment; owner && variable; owner = owner.outer) {
      if (owner.variables.has(variable)) return owner.variables.get(variable);
    }
    if (globalName(node) === 'undefined') return undefined;
    const definition = definitionOf(node);
    if (isFunction(definition)) return new Closure(definition, environment);
    const imported = importedDeclaration(node);
    const value = constantOf(imported?.type === 'VariableDeclarator' ? imported.id : node);
    return value ? this.shared(this.evaluate(value, { variables: new Map(), self: undefined })) : new Opaque();
  }

  /** A constant from outside the operation. Other code may change its contents, and may see them change. */
  private shared(value: Value): Value {
    if (!(value instanceof Instance)) return Array.isArray(value) ? new Opaque() : value;
    value.isShared = true;
    if (this.rules.isEnd(value)) return value;
    for (const [name, field] of value.fields)
      if (!(field instanceof Closure) && !this.rules.isEnd(field)) value.fields.set(name, new Opaque());
    return value;
  }

  private construct(declaration: ClassNode, args: readonly Value[]): Value {
    const instance = new Instance(declaration);
    const members = lineageOf(declaration)
      .reverse()
      .flatMap(({ body }) => body.body);
    for (const member of members) {
      if (member.type !== 'PropertyDefinition' || member.static || isFunction(member.value)) continue;
      instance.fields.set(
        keyName(member) ?? '',
        member.value ? this.evaluate(member.value, { variables: new Map(), self: instance }) : undefined,
      );
    }
    const constructor = members.findLast(member => member.type === 'MethodDefinition' && member.kind === 'constructor');
    if (constructor?.type === 'MethodDefinition' && isFunction(constructor.value))
      this.call(constructor.value, instance, args);
    return instance;
  }

  private spread(nodes: readonly (Node | null)[], environment: Environment): Value[] {
    const values: Value[] = [];
    for (const node of nodes) {
      if (node?.type !== 'SpreadElement') values.push(node ? this.evaluate(node, environment) : undefined);
      else for (const value of this.iterate(this.evaluate(node.argument, environment))) values.push(value);
    }
    return values;
  }

  private arrayMethod(array: Value[], name: string, args: Value[]): Value {
    if (name === 'push') return array.push(...args);
    if (name === 'unshift') return array.unshift(...args);
    if (name === 'pop') return array.pop();
    if (name === 'reverse') return array.reverse();
    if (name === 'concat') return array.concat(...args);
    if ((name !== 'reduce' && name !== 'reduceRight') || args.length !== 2) return this.guessed();
    return (name === 'reduce' ? array : array.toReversed()).reduce<Value>(
      (total, element) => this.apply(args[0], undefined, [total, element]),
      args[1],
    );
  }

  private invoke(node: Of<'CallExpression' | 'NewExpression'>, environment: Environment): Value {
    const callee = unwrap(node.callee);
    const args = () => this.spread(node.arguments, environment);
    const builtIn = builtInCalled(node) ?? '';
    if (builtIn === 'Object.freeze') {
      const [value] = args();
      if (value instanceof Instance) value.isFrozen = true;
      return value;
    }
    if (builtIn === 'Array.from' && node.arguments.length === 1) return [...this.iterate(args()[0])];
    if (Object.hasOwn(NUMERIC, builtIn)) {
      const [value] = args();
      return typeof value === 'number' ? NUMERIC[builtIn]!(value) : this.guessed();
    }
    if (callee.type === 'Super') return node.arguments.length === 0 ? undefined : this.guessed();
    const definition = definitionOf(callee);
    if (node.type === 'NewExpression') return isClass(definition) ? this.construct(definition, args()) : this.guessed();
    const grouped = groupedFunctionOf(callee);
    if (grouped) return this.call(grouped, new Opaque(), args());
    if (callee.type !== 'MemberExpression' || definition)
      return this.apply(this.lookUp(callee, environment), undefined, args());
    const [self, name] = [this.evaluate(callee.object, environment), this.nameOf(callee, environment)];
    if ((self === null || self === undefined) && callee.optional) return undefined;
    return Array.isArray(self) ? this.arrayMethod(self, name, args()) : this.apply(this.read(self, name), self, args());
  }

  private operate(operator: string, left: Value, right: Value): Value {
    if (left instanceof Opaque || right instanceof Opaque) return this.guessed();
    if (/^[=!]=/.test(operator)) {
      const areEnds =
        left instanceof Instance &&
        right instanceof Instance &&
        left !== right &&
        this.rules.isEnd(left) &&
        this.rules.isEnd(right);
      if (areEnds) this.trace.usesIdentity = true;
      const isEqual = areEnds || left === right || (operator.length === 2 && (left ?? null) === (right ?? null));
      return isEqual === operator.startsWith('=');
    }
    return typeof left === 'number' && typeof right === 'number' && ARITHMETIC[operator]
      ? ARITHMETIC[operator](left, right)
      : this.guessed();
  }

  evaluate(expression: Node, environment: Environment): Value {
    if (--this.fuel < 0 || ++this.nesting > DEEPEST_NESTING) throw STUCK;
    const value = this.valueOf(unwrap(expression), environment);
    this.nesting--;
    return value;
  }

  private valueOf(node: Node, environment: Environment): Value {
    const of = (inner: Node) => this.evaluate(inner, environment);
    switch (node.type) {
      case 'Literal': {
        const isHalving = node.value === 2 && node.parent.type === 'BinaryExpression' && node.parent.operator === '/';
        if (typeof node.value === 'number' && node.value > 1 && !isHalving) this.guessed();
        return typeof node.value === 'bigint' || node.value instanceof RegExp ? new Opaque() : node.value;
      }
      case 'Identifier':
        return this.lookUp(node, environment);
      case 'ThisExpression':
      case 'Super':
        return node.type === 'Super' ? this.guessed() : environment.self;
      case 'MemberExpression': {
        if (importedDeclaration(node)) return this.lookUp(node, environment);
        const [member] = enumMemberShape(node.object, keyName(node));
        if (member?.literal !== undefined) return member.literal;
        const object = of(node.object);
        return (object === null || object === undefined) && node.optional
          ? undefined
          : this.read(object, this.nameOf(node, environment));
      }
      case 'CallExpression':
      case 'NewExpression':
        return this.invoke(node, environment);
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
        return new Closure(node, environment);
      case 'ArrayExpression':
        return this.spread(node.elements, environment);
      case 'ObjectExpression':
        return this.object(node, environment);
      case 'ConditionalExpression':
        return of(this.isTruthy(of(node.test)) ? node.consequent : node.alternate);
      case 'LogicalExpression': {
        const left = of(node.left);
        if (node.operator === '??')
          return left instanceof Opaque && !(unwrap(node.right).type === 'Identifier' && of(node.right) === undefined)
            ? this.guessedAs(left)
            : (left ?? of(node.right));
        return this.isTruthy(left) === (node.operator === '&&') ? of(node.right) : left;
      }
      case 'BinaryExpression': {
        if (node.operator !== 'instanceof') return this.operate(node.operator, of(node.left), of(node.right));
        const [value, declaration] = [of(node.left), definitionOf(node.right)];
        if (value instanceof Opaque || !isClass(declaration)) return this.guessed();
        return (
          value instanceof Instance &&
          value.declaration !== undefined &&
          lineageOf(value.declaration).includes(declaration)
        );
      }
      case 'UnaryExpression':
        if (node.operator === '!') return !this.isTruthy(of(node.argument));
        return node.operator === '-'
          ? this.operate('-', 0, of(node.argument))
          : node.operator === 'void' && node.argument.type === 'Literal'
            ? undefined
            : this.guessed();
      case 'UpdateExpression': {
        const before = of(node.argument);
        const after = this.operate(node.operator[0]!, before, 1);
        this.bind(node.argument, after, environment, false);
        return node.prefix ? after : before;
      }
      case 'AssignmentExpression': {
        const value =
          node.operator === '='
            ? of(node.right)
            : this.operate(node.operator.slice(0, -1), of(node.left), of(node.right));
        this.bind(node.left, value, environment, false);
        return value;
      }
      case 'SequenceExpression':
        return node.expressions.map(of).at(-1);
      case 'YieldExpression': {
        const value = node.argument ? of(node.argument) : undefined;
        for (const each of node.delegate ? this.iterate(value) : [value]) environment.yielded?.push(each);
        return undefined;
      }
      default:
        return this.guessed();
    }
  }

  private guessedAs(value: Value): Value {
    this.guessed();
    return value;
  }

  private object(node: Of<'ObjectExpression'>, environment: Environment): Value {
    const instance = new Instance();
    for (const property of node.properties) {
      if (property.type !== 'Property' || property.kind !== 'init') throw STUCK;
      instance.fields.set(this.nameOf(property, environment), this.evaluate(property.value, environment));
    }
    return instance;
  }

  private executeAll(statements: readonly Node[], environment: Environment): Completion {
    for (const statement of statements) {
      const completion = this.execute(statement, environment);
      if (completion) return completion;
    }
    return undefined;
  }

  /** Runs a loop's body for as long as `advance` says so. */
  private repeat(body: Node, environment: Environment, advance: (turn: number) => boolean): Completion {
    for (let turn = 0; advance(turn); turn++) {
      const completion = this.execute(body, environment);
      if (completion?.type === 'break') break;
      if (completion?.type === 'return') return completion;
    }
    return undefined;
  }

  private execute(node: Node, environment: Environment): Completion {
    if (--this.fuel < 0) throw STUCK;
    const holds = (test: Node | null) => !test || this.isTruthy(this.evaluate(test, environment));
    switch (node.type) {
      case 'BlockStatement':
        return this.executeAll(node.body, environment);
      case 'VariableDeclaration':
        for (const { id, init } of node.declarations)
          this.bind(id, init ? this.evaluate(init, environment) : undefined, environment, true);
        return undefined;
      case 'IfStatement': {
        const branch = holds(node.test) ? node.consequent : node.alternate;
        return branch ? this.execute(branch, environment) : undefined;
      }
      case 'WhileStatement':
      case 'DoWhileStatement':
        return this.repeat(
          node.body,
          environment,
          turn => (turn === 0 && node.type === 'DoWhileStatement') || holds(node.test),
        );
      case 'ForStatement':
        return this.repeat(node.body, environment, turn => {
          const step = turn === 0 ? node.init : node.update;
          if (step) this.execute(step, environment);
          return holds(node.test);
        });
      case 'ForOfStatement': {
        const values = this.iterate(this.evaluate(node.right, environment));
        const target = node.left.type === 'VariableDeclaration' ? node.left.declarations[0].id : node.left;
        return this.repeat(node.body, environment, turn => {
          this.bind(target, values[turn], environment, true);
          return turn < values.length;
        });
      }
      case 'SwitchStatement': {
        const subject = this.evaluate(node.discriminant, environment);
        const matching = node.cases.findIndex(
          ({ test }) => test && this.isTruthy(this.operate('===', subject, this.evaluate(test, environment))),
        );
        const first = matching >= 0 ? matching : node.cases.findIndex(({ test }) => !test);
        const completion = this.executeAll(
          first < 0 ? [] : node.cases.slice(first).flatMap(({ consequent }) => consequent),
          environment,
        );
        return completion?.type === 'break' ? undefined : completion;
      }
      case 'ReturnStatement':
        return { type: 'return', value: node.argument ? this.evaluate(node.argument, environment) : undefined };
      case 'BreakStatement':
      case 'ContinueStatement':
        if (node.label) throw STUCK;
        return { type: node.type === 'BreakStatement' ? 'break' : 'continue' };
      case 'ThrowStatement':
        throw THREW;
      case 'FunctionDeclaration':
      case 'EmptyStatement':
        return undefined;
      default:
        if (node.type !== 'ExpressionStatement' && node.type.endsWith('Statement')) throw STUCK;
        this.evaluate(node.type === 'ExpressionStatement' ? node.expression : node, environment);
        return undefined;
    }
  }
}
