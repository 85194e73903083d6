// Stands in for node:util. There is no NODE_DEBUG to turn a log on.
export const debuglog = () => () => undefined;
