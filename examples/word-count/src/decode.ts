import { TextDecoder } from 'node:util';

export type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

const LONGEST_MARK = 4;
const ADVICE = 'save it as UTF-8';

function decoderFor(head: Buffer): TextDecoder {
  const mark = head.toString('hex', 0, LONGEST_MARK);
  if (mark === 'fffe0000' || mark === '0000feff') throw new Error(`UTF-32 text; ${ADVICE}`);
  if (mark.startsWith('fffe')) return new TextDecoder('utf-16le', { fatal: true });
  if (mark.startsWith('feff')) return new TextDecoder('utf-16be', { fatal: true });
  return new TextDecoder('utf-8', { fatal: true });
}

function decodeChunk(decoder: TextDecoder, bytes: Buffer, stream: boolean): string {
  let text: string;
  try {
    text = decoder.decode(bytes, { stream });
  } catch {
    throw new Error(`not valid ${decoder.encoding.toUpperCase()}; if it is text, ${ADVICE}`);
  }
  if (text.includes('\0')) {
    throw new Error('contains NUL: binary data, or UTF-16 or UTF-32 with no byte-order mark');
  }
  return text;
}

/** Decodes UTF-8, or UTF-16 that has a byte-order mark. Never splits a character. */
export async function* decode(chunks: Chunks): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let head = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (decoder) {
      yield decodeChunk(decoder, chunk, true);
      continue;
    }
    // A pipe can deliver even the mark a byte at a time.
    head = Buffer.concat([head, chunk]);
    if (head.length < LONGEST_MARK) continue;
    decoder = decoderFor(head);
    yield decodeChunk(decoder, head, true);
    head = Buffer.alloc(0);
  }
  yield decodeChunk(decoder ?? decoderFor(head), head, false);
}
