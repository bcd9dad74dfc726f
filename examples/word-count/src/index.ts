// For the benchmark, which times the same three ways.
export { countAlone, countApart } from './compare/count';
export { countShared } from './count';
export { findInputs } from './inputs';
export { cutIntoPieces } from './pieces';
