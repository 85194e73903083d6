import { testCasesOf } from '../support/rule-cases.ts';

testCasesOf('prefer-loop-over-tail-recursion');
