import { deepStrictEqual } from 'node:assert';
import { readdirSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import layers from '../../../../scripts/layers.json' with { type: 'json' };

const packages = new URL('../../../', import.meta.url);
const others = Object.values(layers).flat();

async function tableIn(name) {
  const url = new URL(`${name}/dist/index.js`, packages).href;
  const exports = await import(url);
  const mapName = Object.keys(exports).find((each) => each.endsWith('Map'));
  const SetClass = exports[mapName.replace(/Map$/, 'Set')];
  return { name, Map: exports[mapName], Set: SetClass, Arena: exports.Arena };
}

/** Every algorithm. They are found by path, since they depend on this package. */
export const TABLES = await Promise.all(
  readdirSync(packages)
    .filter((name) => !others.includes(name))
    .map(tableIn),
);

export const SMALL = { maxBytes: 16 << 20 };

export const bytesOf = (table) => Buffer.concat([...table.save()]);

export function assertHolds(table, shape, contents) {
  deepStrictEqual(new globalThis[shape](table), new globalThis[shape](contents));
  deepStrictEqual(table.size, contents.length);
}

// What follows is written from docs/internals/save-format.md, and shares no code with the product.

export function framesOf(file) {
  const frames = [];
  for (let at = 16; at < file.length; ) {
    const [length, count, keyForm, valueForm] = [0, 4, 8, 12].map((n) => file.readUInt32LE(at + n));
    const body = Buffer.from(file.subarray(at + 20, at + 20 + length));
    frames.push({ count, keyForm, valueForm, body });
    at += 24 + length;
  }
  return frames;
}

export const words = (...numbers) => Buffer.from(Uint32Array.from(numbers).buffer);

/** A file with right checksums, whatever the frames say. */
export function fileOf(frames, version = 1) {
  const parts = [Buffer.from('\x89THASH\r\n', 'latin1'), words(version, 0)];
  let crc = crc32(Buffer.concat(parts));
  for (const { body, length = body.length, count, keyForm, valueForm } of frames) {
    for (const part of [words(length, count, keyForm, valueForm), body]) {
      if (part.length > 0) crc = crc32(part, crc);
      parts.push(part, words(crc));
    }
  }
  return Buffer.concat(parts);
}
