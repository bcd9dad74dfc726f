import { TextDecoder } from 'node:util';

export type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

export const LONGEST_MARK = 4;
const ADVICE = 'save it as UTF-8';

/** A decoder for text that begins with a UTF-16 byte-order mark. Other text is taken as UTF-8. */
export function decoderFor(head: Buffer): TextDecoder | undefined {
  const mark = head.toString('hex', 0, LONGEST_MARK);
  if (mark === 'fffe0000' || mark === '0000feff') throw new Error(`UTF-32 text; ${ADVICE}`);
  if (mark.startsWith('fffe')) return new TextDecoder('utf-16le', { fatal: true });
  if (mark.startsWith('feff')) return new TextDecoder('utf-16be', { fatal: true });
}

function convert(decoder: TextDecoder | undefined, bytes: Buffer, stream: boolean): Buffer {
  try {
    return decoder ? Buffer.from(decoder.decode(bytes, { stream })) : bytes;
  } catch {
    throw new Error(`not valid ${decoder?.encoding.toUpperCase()}; if it is text, ${ADVICE}`);
  }
}

export async function* toUtf8(chunks: Chunks): AsyncGenerator<Buffer> {
  let decoder: TextDecoder | undefined;
  let head: Buffer | undefined = Buffer.alloc(0);
  for await (let chunk of chunks) {
    if (head) {
      // A pipe can deliver even the mark a byte at a time.
      chunk = head = Buffer.concat([head, chunk]);
      if (head.length < LONGEST_MARK) continue;
      decoder = decoderFor(head);
      head = undefined;
    }
    yield convert(decoder, chunk, true);
  }
  yield convert(head ? decoderFor(head) : decoder, head ?? Buffer.alloc(0), false);
}
