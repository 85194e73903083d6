import { testCasesOf } from '../support/rule-cases.ts';

testCasesOf('no-length-in-loop');
