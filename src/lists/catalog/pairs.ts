// The libraries of pairs that courses teach with. What is said of them here is enough for a report, and never for a fix.
import type { ListDeclaration } from '../../project/settings-format.ts';

/** The library of SICP's JavaScript edition. Its own host provides it as globals, which these names give away. */
export const SICP = { package: 'sicp', telltales: ['is_null', 'is_empty_list', 'is_pair', 'list_ref', 'set_tail'] };

const hexlet = (from: string): ListDeclaration => ({
  package: from,
  export: '',
  persistent: true,
  of: ['l'],
  operations: [
    { role: 'length', function: 'length', linear: true },
    { role: 'index', function: 'get', list: 'last', linear: true },
    { role: 'appendAll', function: 'concat', linear: true },
  ],
});

/** Their iterations take the callback first and the list last, and their folds give the accumulator second. */
export const PAIR_LIBRARIES: ListDeclaration[] = [
  {
    package: SICP.package,
    export: '',
    persistent: true,
    of: ['list'],
    operations: [
      { role: 'length', function: 'length', linear: true },
      { role: 'index', function: 'list_ref', linear: true },
      { role: 'appendAll', function: 'append', linear: true },
    ],
  },
  hexlet('@hexlet/pairs-data'),
  hexlet('hexlet-pairs-data'),
];
