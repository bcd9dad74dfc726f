export { type StructuredCodec, structured } from './structured';
