// What a module exports, and where an imported name leads.
import { isNamed, keyName, ownerOf, unwrap, type Member, type Node } from '../syntax/ast.ts';
import { assignmentsByField } from '../syntax/fields.ts';
import { fileOf, type File } from '../syntax/file.ts';
import { deeper, memo, memoBy } from '../syntax/memo.ts';
import { isSame } from '../syntax/same.ts';
import { globalName, isPublic, lookUp, resolved, scopeAt } from '../syntax/scope.ts';
import { contains, descendants, nodesMentioning } from '../syntax/tree.ts';
import { importOf, nameIn, type Import } from './imports.ts';
import { moduleNamedBy, type Module } from './modules.ts';
import { isExportedBeside as isDeclaredBeside } from './other-files.ts';

/** The name under which `module.exports = …` and `export = …` are listed. */
const WHOLE = '=';

interface Exports {
  /** Null for a name that is given more than one value. */
  named: Map<string, Node | null>;
  /** The modules whose names are all passed on. */
  stars: Import[];
  /** Whether any name may be given a value that is not listed. */
  isInDoubt?: boolean;
}

function namesDeclaredBy(declaration: Node): Node[] {
  if (declaration.type !== 'VariableDeclaration') return 'id' in declaration && declaration.id ? [declaration.id] : [];
  return declaration.declarations.flatMap(({ id }) =>
    id.type === 'Identifier'
      ? [id]
      : descendants(id).filter(node => node.type === 'Identifier' && lookUp(node.name, node)?.identifiers[0] === node),
  );
}

function noteStatement(statement: Node, { named, stars }: Exports): void {
  if (statement.type === 'TSExportAssignment') named.set(WHOLE, statement.expression);
  else if (statement.type === 'ExportDefaultDeclaration') {
    const { declaration } = statement;
    named.set('default', (declaration.type.endsWith('Declaration') && namesDeclaredBy(declaration)[0]) || declaration);
  } else if (statement.type === 'ExportAllDeclaration') {
    if (statement.exported) named.set(nameIn(statement.exported), statement);
    else stars.push({ source: statement.source, names: [] });
  } else if (statement.type === 'ExportNamedDeclaration') {
    for (const id of statement.declaration ? namesDeclaredBy(statement.declaration) : []) named.set(nameIn(id), id);
    for (const each of statement.specifiers) named.set(nameIn(each.exported), statement.source ? each : each.local);
  }
}

/** Whether an expression is `exports` or `module.exports`. */
function isExportsObject(node: Node): boolean {
  const name = isNamed(node, 'exports') || ownerOf(node, 'exports') ? globalName(node) : undefined;
  return name === 'exports' || name === 'module.exports';
}

/** Whether code assigns a field of an object by another way than `exports`: through `this`, or the object's own name. */
function isAssignedIndirectly(object: Node, name: string): boolean {
  return (assignmentsByField(fileOf(object)).get(name) ?? []).some(({ left }) => {
    const owner = (unwrap(left) as Member).object;
    return owner.type === 'ThisExpression' ? contains(object, owner) : resolved(owner) === object;
  });
}

function noteCommonJs(node: Node, exports: Exports): void {
  const { named, stars } = exports;
  const note = (name: string | undefined, value: Node | null) => {
    if (name === undefined) exports.isInDoubt = true;
    else named.set(name, named.has(name) ? null : value);
  };
  const noteMembers = (object: Node) => {
    for (const property of object.type === 'ObjectExpression' ? object.properties : []) {
      const star = property.type === 'SpreadElement' && importOf(property.argument);
      const name = keyName(property);
      if (star) stars.push(star);
      else if (property.type === 'SpreadElement') {
        for (const earlier of named.keys()) if (earlier !== WHOLE) named.set(earlier, null);
      } else {
        const isPlain = property.kind === 'init' && name !== undefined && !isAssignedIndirectly(object, name);
        note(name, isPlain ? property.value : null);
      }
    }
  };
  if (node.type === 'CallExpression' && node.arguments[0] && isExportsObject(node.arguments[0])) {
    const [, key, ...others] = node.arguments;
    const sources = globalName(node.callee) === 'Object.assign' && key ? [key, ...others] : [];
    sources.forEach(noteMembers);
    if (sources.some(source => source.type !== 'ObjectExpression' && !importOf(source))) exports.isInDoubt = true;
    if (globalName(node.callee) === 'Object.defineProperty' && key?.type === 'Literal') note(String(key.value), null);
  }
  if (node.type !== 'AssignmentExpression' || node.left.type !== 'MemberExpression') return;
  let value = unwrap(node.right);
  while (value.type === 'AssignmentExpression' && value.operator === '=') value = unwrap(value.right);
  // Compilers announce each export with `void 0`.
  if (value.type === 'UnaryExpression' && value.operator === 'void') return;
  if (isExportsObject(node.left.object)) note(keyName(node.left), value);
  else if (isExportsObject(node.left)) {
    if (named.has(WHOLE)) exports.isInDoubt = true;
    note(WHOLE, value);
    noteMembers(resolved(value));
  }
}

const exportsIn = memo((file: File): Exports => {
  const exports: Exports = { named: new Map(), stars: [] };
  for (const statement of file.ast.body) noteStatement(statement, exports);
  if (exports.named.size + exports.stars.length === 0)
    for (const node of nodesMentioning(file, 'exports')) noteCommonJs(node, exports);
  return exports;
});

/** The expression that a file gives as its default export, or as `module.exports`. */
export function ownExport(file: File): Node | undefined {
  const { named } = exportsIn(file);
  return named.get('default') ?? named.get(WHOLE) ?? undefined;
}

const passesNamesOn = memo(({ text }: Module) => /\bexport\s*(?:type\s*)?\*|\brequire\b/.test(text));

/** A member of a TypeScript namespace, or of a module that is exported under a name. */
function inside(owner: Node, names: readonly string[]): Node | undefined {
  const imported = importOf(owner);
  const further = imported && followImport({ source: imported.source, names: [...imported.names, ...names] });
  const [name, ...rest] = names;
  if (further || name === undefined) return further ?? owner;
  const variable = owner.type === 'Identifier' ? lookUp(owner.name, owner) : undefined;
  for (const { node } of variable?.defs ?? []) {
    const member = node.type === 'TSModuleDeclaration' && node.body && scopeAt(node.body).set.get(name);
    // eslint-disable-next-line list-perf/prefer-loop-over-tail-recursion -- a qualified name has a few parts
    if (member && isPublic(member) && member.identifiers[0]) return inside(member.identifiers[0], rest);
  }
  return undefined;
}

const found = memoBy<File, { node?: Node }>();

/** What a file exports under a name, and then under each further name in turn. No name at all gives `module.exports`. */
export function exportedAs(file: File, names: readonly string[]): Node | undefined {
  const entry: { node?: Node } = {};
  // A cycle of re-exports finds the entry still empty.
  const known = found(file, names.join(' '), () => entry);
  if (known === entry) entry.node = deeper(undefined, () => findExport(exportsIn(file), file, names));
  return known.node;
}

function findExport({ named, stars, isInDoubt }: Exports, file: File, names: readonly string[]): Node | undefined {
  const [name = WHOLE, ...rest] = names;
  const own = named.get(name);
  if (own !== undefined) return own && (name === WHOLE || !isInDoubt) ? inside(own, rest) : undefined;
  // The default export of a CommonJS module is the whole of it.
  if (name === 'default') return exportedAs(file, rest);
  const whole = named.get(WHOLE);
  if (whole && importOf(whole)) return inside(whole, names);
  for (const star of name === WHOLE ? [] : stars) {
    const module = moduleNamedBy(star.source);
    const mayHaveIt = module && (module.text.includes(name) || passesNamesOn(module));
    const node = mayHaveIt && followImport({ source: star.source, names: [...star.names, ...names] });
    if (node) return node;
  }
  return whole ? inside(whole, names) : undefined;
}

function followImport({ source, names }: Import): Node | undefined {
  const file = moduleNamedBy(source)?.open(fileOf(source));
  return file && exportedAs(file, names);
}

/**
 * What an imported name, or a member of an imported module, stands for: the name that its own file declares, or the
 * expression that is exported. Where the trail leaves the project, it is the last re-export on the way.
 */
export function importedNode(reference: Node, as: 'value' | 'type' = 'value'): Node | undefined {
  const imported = importOf(reference, as);
  const isReplaced = () =>
    assignmentsByField(fileOf(reference))
      .get(keyName(reference))
      ?.some(({ left }) => isSame(left, reference));
  if (imported) return reference.type === 'MemberExpression' && isReplaced() ? undefined : followImport(imported);
  const name = reference.type === 'MemberExpression' && isExportsObject(reference.object) && keyName(reference);
  return name ? exportedAs(fileOf(reference), [name]) : undefined;
}

/** The module that a name is imported from, unparsed. It may only pass the name on. */
export function importedModule(reference: Node, as: 'value' | 'type' = 'value'): Module | undefined {
  const imported = importOf(reference, as);
  return imported && moduleNamedBy(imported.source);
}

/** Whether the module that `callee` is imported from also exports `name`, from the same file. A barrel may not. */
export function isExportedBeside(callee: Node, name: string): boolean {
  const imported = importOf(callee);
  const own = imported && followImport(imported);
  if (!imported || !own) return isDeclaredBeside(callee, name);
  const sibling = followImport({ source: imported.source, names: [...imported.names.slice(0, -1), name] });
  return sibling !== undefined && fileOf(sibling) === fileOf(own);
}
