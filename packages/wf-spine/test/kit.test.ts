import { registerTable } from '@threadhash/testkit';
import { table } from './table';

registerTable(table);
