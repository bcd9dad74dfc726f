import { registerTable } from '@threadhash/testkit';
import { PAGE_RACES } from './page-races';
import { flatTable } from './table';

const table = await flatTable('kit');

// A run costs more here than in other tables, as each needs a WebAssembly memory.
registerTable({ ...table, scenarios: PAGE_RACES, effort: 0.7 });
