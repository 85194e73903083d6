// Stands in for Node's `process`. It has no `nextTick`, by which TypeScript tells that it is in a browser.
export const process = { env: {}, platform: 'browser', cwd: () => '/' };
