/** Where the rules' pages are. They ship in the package, beside the folder that holds the built plugin. */
const BASE = new URL('../docs/rules/', import.meta.url);

export function docsUrl(rule: string): string {
  return new URL(`${rule}.md`, BASE).href;
}
