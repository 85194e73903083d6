import { testCasesOf } from '../support/rule-cases.ts';

testCasesOf('prefer-is-empty');
