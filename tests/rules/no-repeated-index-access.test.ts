import { testCasesOf } from '../support/rule-cases.ts';

testCasesOf('no-repeated-index-access');
