// Appending by copy, searching in a loop, and draining from the front.

export function totalsByCustomer(orders) {
  let totals = [];
  for (const order of orders) {
    if (order.paid) totals = [...totals, { customer: order.customer, total: order.total }];
  }
  return totals;
}

export function indexById(records) {
  return Object.values(records).reduce((index, record) => ({ ...index, [record.id]: record }), {});
}

export function distinctTags(posts) {
  const tags = [];
  for (const post of posts) {
    const tag = String(post.tag);
    if (!tags.includes(tag)) tags.push(tag);
  }
  return tags;
}

export function reachable(start, neighboursOf) {
  const seen = new Set([start]);
  const queue = [start];
  while (queue.length > 0) {
    const current = queue.shift();
    for (const next of neighboursOf(current)) {
      if (!seen.has(next)) queue.push(next);
      seen.add(next);
    }
  }
  return seen;
}

// `history` belongs to the caller, so this gets a suggestion and no autofix.
export function extend(history, events) {
  for (const event of events) history = [...history, event];
  return history;
}
