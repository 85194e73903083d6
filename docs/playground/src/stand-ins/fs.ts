// Stands in for node:fs. The browser has no other files.
function missing(path: string): never {
  throw Object.assign(new Error(`No such file: ${path}`), { code: 'ENOENT' });
}

export default {
  existsSync: () => false,
  statSync: missing,
  readFileSync: missing,
  readdirSync: missing,
  realpathSync: { native: missing },
};
