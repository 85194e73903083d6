import { testCasesOf } from '../support/rule-cases.ts';

testCasesOf('no-linear-search-in-loop');
