import { testCasesOf } from '../support/rule-cases.ts';

testCasesOf('no-splice-in-loop');
