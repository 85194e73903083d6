import { format, resolveConfig } from 'prettier';

export default {
  ignoreConfig: ['legacy-recommended', 'legacy-strict'],
  configEmoji: [['strict', '🔒']],
  postprocess: async (content, filepath) => format(content, { ...(await resolveConfig(filepath)), filepath }),
};
