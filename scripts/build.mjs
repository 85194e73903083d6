// Builds the package. One bundled file loads several times faster than the modules that it is made of.
import fs from 'node:fs';
import { build } from 'esbuild';
import ts from 'typescript';

/** The files that declare the public types. The rest of the source needs type packages that users do not have. */
const DECLARED = {
  'rules/index.ts': 'index',
  'rules/options.ts': 'options',
  'src/project/settings-format.ts': 'settings-format',
};

fs.rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: ['rules/index.ts'],
  outfile: 'dist/index.js',
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20.19',
});

for (const [file, name] of Object.entries(DECLARED)) {
  const { outputText, diagnostics } = ts.transpileDeclaration(fs.readFileSync(file, 'utf8'), {
    fileName: file,
    reportDiagnostics: true,
  });
  if (diagnostics.length > 0)
    throw new Error(`${file}: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n')}`);
  // TypeScript before 5.6 cannot parse an export whose name is a string.
  const text = outputText
    .replace(/from '.*\/([\w-]+)\.ts'/g, "from './$1.js'")
    .replace(", plugin as 'module.exports'", '');
  fs.writeFileSync(`dist/${name}.d.ts`, text);
}

// The presets for oxlint: files for `.oxlintrc.json` to extend, and objects for `oxlint.config.ts`.
const { meta, configs } = (await import('../dist/index.js')).default;
for (const preset of ['recommended', 'strict']) {
  const config = JSON.stringify({ jsPlugins: [meta.name], rules: configs[preset].rules }, null, 2);
  fs.writeFileSync(`dist/oxlint-${preset}.json`, `${config}\n`);
  fs.appendFileSync('dist/oxlint.js', `export const ${preset} = ${config};\n`);
  fs.appendFileSync('dist/oxlint.d.ts', `export declare const ${preset}: import('oxlint').OxlintConfig;\n`);
}
