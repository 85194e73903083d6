// npm run bench [-- part [filter]]
import { measureFixes } from './fixes.mjs';
import { measureLoad } from './load.mjs';
import { measureProject } from './project.mjs';
import { measureRuleTime } from './rule-time.mjs';
import { measureScaling } from './scaling.mjs';
import { measureTyped } from './typed.mjs';

const PARTS = {
  load: measureLoad,
  scaling: measureScaling,
  project: measureProject,
  fixes: measureFixes,
  rules: measureRuleTime,
  typed: measureTyped,
};
const [part, only = ''] = process.argv.slice(2);
if (part !== undefined && !(part in PARTS)) throw new Error(`The parts are ${Object.keys(PARTS).join(', ')}.`);

for (const [name, measure] of Object.entries(PARTS).filter(([each]) => (part ?? each) === each)) {
  console.log(name);
  await measure(only);
}
