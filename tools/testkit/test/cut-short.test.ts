import { testCutsShort } from './cut-short';

testCutsShort((trials) => trials < 150);
