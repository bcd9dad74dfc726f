// Cuts the inputs between words, into pieces that any thread can count by itself.
import { closeSync, openSync, readSync } from 'node:fs';
import { type Chunks, decoderFor, LONGEST_MARK, toUtf8 } from './decode';
import { failure, type Input } from './inputs';
import { findCut, findWords, type Words } from './words';

/** Large enough to repay a message to a worker, small enough to keep all of them busy. */
const PIECE_BYTES = 512 * 1024;
/** How much is read at a time in search of the end of a word. */
const PEEK_BYTES = 4096;

/** A range of a UTF-8 file, or else the text itself, from a pipe or from UTF-16. */
export type Piece = { name: string } & ({ start: number; end: number } | { text: Uint8Array });
export type Pieces = AsyncGenerator<Piece>;

let buffer = Buffer.alloc(0);

/** The result is valid until the next call. */
function readRange(name: string, start: number, end: number): Buffer {
  if (buffer.length < end - start) buffer = Buffer.allocUnsafeSlow(2 * (end - start));
  const file = openSync(name, 'r');
  try {
    let length = 0;
    for (let read = 1; read > 0 && start + length < end; length += read) {
      read = readSync(file, buffer, length, end - start - length, start + length);
    }
    return buffer.subarray(0, length);
  } finally {
    closeSync(file);
  }
}

function cutAfter(name: string, from: number, size: number): number {
  for (let at = from; at < size; at += PEEK_BYTES) {
    const cut = findCut(readRange(name, at, at + PEEK_BYTES));
    if (cut >= 0) return at + cut;
  }
  return size;
}

/** Joins and cuts a stream of UTF-8 into texts of about `least` bytes that hold whole words. */
export async function* cutBetweenWords(chunks: Chunks, least: number): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  let length = 0;
  for await (let chunk of chunks) {
    const cut = length < least ? -1 : findCut(chunk);
    if (cut >= 0) {
      yield Buffer.concat([...held, chunk.subarray(0, cut)]);
      [chunk, held, length] = [chunk.subarray(cut), [], 0];
    }
    held.push(chunk);
    length += chunk.length;
  }
  yield Buffer.concat(held);
}

async function* piecesOf(input: Input, onRead: (bytes: number) => void): Pieces {
  const { name, size = 0, seekable } = input;
  if (seekable && !decoderFor(readRange(name, 0, LONGEST_MARK))) {
    for (let start = 0, end = 0; start < size; start = end) {
      end = cutAfter(name, start + PIECE_BYTES, size);
      onRead(end - start);
      yield { name, start, end };
    }
    return;
  }
  async function* read(): AsyncGenerator<Buffer> {
    for await (const chunk of input.open()) {
      onRead(chunk.length);
      yield chunk;
    }
  }
  for await (const text of cutBetweenWords(toUtf8(read()), PIECE_BYTES)) yield { name, text };
}

export async function* cutIntoPieces(inputs: Input[], onRead: (bytes: number) => void): Pieces {
  for (const input of inputs) {
    try {
      yield* piecesOf(input, onRead);
    } catch (error) {
      throw failure(input.name, error);
    }
  }
}

/** Reads a piece and finds its words. The result is valid until the next call. */
export function readWords(piece: Piece): Words {
  try {
    if ('start' in piece) return findWords(readRange(piece.name, piece.start, piece.end));
    return findWords(Buffer.from(piece.text.buffer, piece.text.byteOffset, piece.text.length));
  } catch (error) {
    throw failure(piece.name, error);
  }
}
