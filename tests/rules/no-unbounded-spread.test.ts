import { testCasesOf } from '../support/rule-cases.ts';

testCasesOf('no-unbounded-spread');
