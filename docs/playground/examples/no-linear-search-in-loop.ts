// Every user starts another scan of the blocked ids.
function allowed(users: { id: number }[], blocked: number[]) {
  return users.filter(user => !blocked.includes(user.id));
}

export function run(n: number) {
  const users = Array.from({ length: n }, (_, id) => ({ id }));
  const blocked = Array.from({ length: n }, (_, i) => i * 2);
  return allowed(users, blocked);
}
