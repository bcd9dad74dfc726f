import { settings } from '../dist/index.js';
import { testCutsShort } from './cut-short';

testCutsShort((_, milliseconds) => milliseconds < 900 * settings.seconds);
