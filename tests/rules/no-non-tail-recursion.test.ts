import { testCasesOf } from '../support/rule-cases.ts';

testCasesOf('no-non-tail-recursion');
