import { registerExhaustive } from '@threadhash/testkit';
import { PAGE_RACES } from './page-races';
import { flatTable } from './table';

registerExhaustive(await flatTable('page-races'), PAGE_RACES);
