// Each removal moves every element that comes after it.
export function run(n) {
  const jobs = Array.from({ length: n }, (_, i) => ({ done: i % 2 === 0 }));
  for (let i = jobs.length - 1; i >= 0; i--) {
    if (jobs[i].done) jobs.splice(i, 1);
  }
  return jobs;
}
