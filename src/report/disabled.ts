// The lines on which a comment switches a rule off. A fix that is reported elsewhere must leave them alone.
import type { File } from '../syntax/file.ts';
import { memo } from '../syntax/memo.ts';

interface Directive {
  kind: string;
  rules: string[];
  range: readonly [number, number];
}

const directivesIn = memo((file: File): Directive[] =>
  file.text.includes('lint-disable')
    ? file.comments().flatMap(({ value, range }) => {
        const [, kind, list = ''] =
          /^\s*(?:es|ox)lint-(disable-next-line|disable-line|disable|enable)(?=\s|$)([^]*?)(?:\s--+\s[^]*)?$/.exec(
            value,
          ) ?? [];
        return kind ? [{ kind, range, rules: list.split(/[\s,'"]+/).filter(Boolean) }] : [];
      })
    : [],
);

export function isDisabledAt(file: File, rule: string, [start, end]: readonly [number, number]): boolean {
  const { text } = file;
  const endOfLine = (position: number) => (text.includes('\n', position) ? text.indexOf('\n', position) : text.length);
  const own = directivesIn(file).filter(
    ({ rules }) => rules.length === 0 || rules.some(name => name.endsWith(`/${rule}`)),
  );
  return own.some(({ kind, range }, index) => {
    if (kind === 'enable' || start === end) return false;
    const lineEnd = endOfLine(range[1]);
    const [from, to] =
      kind === 'disable'
        ? [range[1], own.slice(index).find(other => other.kind === 'enable')?.range[0] ?? text.length]
        : kind === 'disable-line'
          ? [text.lastIndexOf('\n', range[0]) + 1, lineEnd]
          : [lineEnd + 1, endOfLine(lineEnd + 1)];
    return start < to && from < end;
  });
}
