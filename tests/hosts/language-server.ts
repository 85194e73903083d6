// A minimal editor: talks to the ESLint language server over its standard streams.
import { spawn } from 'node:child_process';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

export async function startEditor(folder) {
  const server = spawn(path.join(folder, 'node_modules/.bin/vscode-eslint-language-server'), ['--stdio'], {
    cwd: folder,
  });
  const workspaceFolder = { uri: pathToFileURL(folder).href, name: 'scratch' };
  const settings = {
    validate: 'on',
    run: 'onType',
    quiet: false,
    format: false,
    onIgnoredFiles: 'off',
    nodePath: null,
    useESLintClass: false,
    options: {},
    experimental: {},
    rulesCustomizations: [],
    problems: { shortenToSingleLine: false },
    codeActionOnSave: { enable: true, mode: 'all' },
    workspaceFolder,
    workingDirectory: { mode: 'location' },
    codeAction: { disableRuleComment: { enable: false }, showDocumentation: { enable: true } },
  };
  const [waiting, edits] = [new Map(), []];
  let [buffer, lastId, version] = [Buffer.alloc(0), 0, 0];
  const send = message => {
    const body = JSON.stringify({ jsonrpc: '2.0', ...message });
    server.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  };
  const receive = ({ id, method, params, result, error }) => {
    if (method === 'workspace/applyEdit') edits.push(params.edit);
    if (method === undefined) waiting.get(id)(result, error);
    else if (id !== undefined)
      send({ id, result: method === 'workspace/configuration' ? params.items.map(() => settings) : { applied: true } });
  };
  server.stdout.on('data', chunk => {
    buffer = Buffer.concat([buffer, chunk]);
    for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(buffer.toString('latin1', 0, 40)));) {
      const end = header[0].length + Number(header[1]);
      if (buffer.length < end) return;
      receive(JSON.parse(buffer.subarray(header[0].length, end).toString()));
      buffer = buffer.subarray(end);
    }
  });
  const request = (method, params) =>
    new Promise((resolve, reject) => {
      waiting.set(++lastId, (result, error) => (error ? reject(new Error(error.message)) : resolve(result)));
      send({ id: lastId, method, params });
    });
  await request('initialize', {
    processId: process.pid,
    rootUri: workspaceFolder.uri,
    workspaceFolders: [workspaceFolder],
    capabilities: { workspace: { configuration: true, applyEdit: true }, textDocument: { diagnostic: {} } },
  });
  send({ method: 'initialized', params: {} });

  async function open(name, text) {
    const textDocument = { uri: pathToFileURL(path.join(folder, name)).href };
    send({ method: 'textDocument/didClose', params: { textDocument } });
    send({
      method: 'textDocument/didOpen',
      params: { textDocument: { ...textDocument, languageId: 'typescript', version: ++version, text } },
    });
    const offsetOf = ({ line, character }) =>
      text
        .split('\n')
        .slice(0, line)
        .reduce((sum, each) => sum + each.length + 1, character);
    const { items } = await request('textDocument/diagnostic', { textDocument });
    return {
      diagnostics: items,
      underlined: ({ range }) => text.slice(offsetOf(range.start), offsetOf(range.end)),
      actions: (diagnostic, only) =>
        request('textDocument/codeAction', {
          textDocument,
          range: diagnostic.range,
          context: { diagnostics: [diagnostic], only },
        }),
      async apply({ command, edit }) {
        if (command) await request('workspace/executeCommand', command);
        const { changes, documentChanges } = edit ?? edits.pop();
        const applied = (changes?.[textDocument.uri] ?? documentChanges[0].edits).toSorted(
          (a, b) => offsetOf(b.range.start) - offsetOf(a.range.start),
        );
        return applied.reduce(
          (result, { range, newText }) =>
            result.slice(0, offsetOf(range.start)) + newText + result.slice(offsetOf(range.end)),
          text,
        );
      },
    };
  }
  return { open, stop: () => server.kill() };
}
