// The settings of Biome and oxfmt, in Prettier's terms. Both lay code out as Prettier does.
import path from 'node:path';
import { namesIn } from './disk.ts';
import { readConfig, type PrettierConfig } from './prettier-config.ts';

const OXFMT_WIDTH = 100;

interface BiomeFormatter {
  enabled?: unknown;
  lineWidth?: unknown;
  arrowParentheses?: unknown;
  trailingCommas?: unknown;
}

interface BiomeConfig {
  root?: unknown;
  extends?: unknown;
  formatter?: BiomeFormatter;
  javascript?: { formatter?: BiomeFormatter };
}

function fromBiome(config: BiomeConfig): PrettierConfig | undefined {
  const { enabled, lineWidth, arrowParentheses, trailingCommas } = {
    ...config.formatter,
    ...config.javascript?.formatter,
  };
  const inherits = config.root === false || config.extends !== undefined;
  if (enabled === false || (inherits && lineWidth === undefined)) return undefined;
  return {
    printWidth: lineWidth,
    arrowParens: arrowParentheses === 'asNeeded' ? 'avoid' : 'always',
    trailingComma: trailingCommas,
  };
}

export function otherFormatterIn(folder: string): PrettierConfig | undefined {
  const name = namesIn(folder).find(each => /^(?:\.?biome|\.oxfmtrc)\.jsonc?$/.test(each));
  if (name === undefined) return undefined;
  const config = readConfig(path.join(folder, name)) ?? {};
  return name.includes('biome') ? fromBiome(config) : { printWidth: OXFMT_WIDTH, ...config };
}
