// A file whose finding depends on the body of a method in the file that it imports.
export const CONSUMER = `import { Queue } from './queue.js';

export function isIdle(jobs) {
  const queue = new Queue();
  for (const job of jobs) queue.add(job);
  return queue.size() === 0;
}
`;

const queueWith = size => `export class Queue {
  head = null;
  added = 0;
  add(value) {
    this.head = { value, next: this.head };
    this.added++;
  }
  isEmpty() {
    return this.head === null;
  }
  size() {
    ${size}
  }
}
`;

export const COUNTED = queueWith('let n = 0; for (let cell = this.head; cell; cell = cell.next) n++; return n;');
export const STORED = queueWith('return this.added;');
