// Scratch projects outside the checkout, with the packed plugin installed as a user would install it.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const ROOT = path.resolve(import.meta.dirname, '../..');
export const HOME = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'list-perf-')));

// Settings of the npm that runs the tests would leak into the npm that the tests run.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(?:package|lifecycle|config_(?:local_)?prefix)|^INIT_CWD$/i.test(name),
  ),
);

export function run(cwd, command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, {
    cwd,
    env: { ...env, NO_COLOR: '1' },
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  return { status, stdout, all: stdout + stderr };
}

export function must(cwd, command, ...args) {
  const { status, stdout, all } = run(cwd, command, ...args);
  if (status !== 0) throw new Error(`${command} ${args.join(' ')}\n${all}`);
  return stdout;
}

export function pack() {
  must(ROOT, 'npm', 'pack', '--pack-destination', HOME);
  return path.join(
    HOME,
    fs.readdirSync(HOME).find(name => name.endsWith('.tgz')),
  );
}

export function scratch(name, packages, installer = ['npm', 'install', '--save-dev', '--prefer-offline']) {
  const folder = path.join(HOME, name);
  const project = {
    folder,
    write(files) {
      for (const [file, text] of Object.entries(files)) {
        fs.mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
        fs.writeFileSync(path.join(folder, file), text);
      }
    },
    read: file => fs.readFileSync(path.join(folder, file), 'utf8'),
    has: dependency => fs.existsSync(path.join(folder, 'node_modules', dependency)),
    run: (tool, ...args) => run(folder, path.join(folder, 'node_modules/.bin', tool), ...args),
    /** ESLint's findings, as sorted lines. */
    findings(...args) {
      const { stdout, all } = project.run('eslint', '--format', 'json', ...args);
      if (!stdout.startsWith('[')) throw new Error(all);
      return JSON.parse(stdout)
        .flatMap(({ filePath, messages }) =>
          messages.map(
            ({ line, column, ruleId, message }) => `${path.basename(filePath)}:${line}:${column} ${ruleId ?? message}`,
          ),
        )
        .sort();
    },
  };
  project.write({ 'package.json': '{ "private": true }' });
  must(folder, ...installer, ...packages);
  return project;
}
