// Each iteration copies everything that was collected so far.
function paidTotals(orders) {
  let totals = [];
  for (const order of orders) {
    if (order.paid) totals = [...totals, order.total];
  }
  return totals;
}

// "Time it" calls this with larger and larger n.
export function run(n) {
  const orders = Array.from({ length: n }, (_, i) => ({
    paid: i % 4 !== 0,
    total: i * 5,
  }));
  return paidTotals(orders);
}
