import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { text as readAll } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { toUtf8 } from '../src/decode';
import { cutBetweenWords } from '../src/pieces';
import { findWords } from '../src/words';

const main = fileURLToPath(new URL('../dist/main.js', import.meta.url));
const directory = mkdtempSync(join(tmpdir(), 'word-count-'));
const env = { ...process.env, INIT_CWD: directory };
afterAll(() => rmSync(directory, { recursive: true }));

function file(name, content) {
  mkdirSync(dirname(join(directory, name)), { recursive: true });
  writeFileSync(join(directory, name), content);
  return name;
}

function run(args, input = '') {
  return new Promise((resolve) => {
    const done = (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr });
    const options = { env, maxBuffer: Infinity };
    execFile(process.execPath, [main, ...args], options, done).stdin.end(input);
  });
}

async function counted(...args) {
  const { stdout, ...rest } = await run(['--json', ...args]);
  expect(rest).toEqual({ code: 0, stderr: '' });
  return JSON.parse(stdout);
}

async function expectRefusal(args, message) {
  const { stderr, ...rest } = await run(args);
  expect(rest).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(/^word-count: .*\n$/);
  expect(stderr).toContain(message);
}

const wordsOf = (text) => text.normalize().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
function found(text) {
  const { bytes, starts, ends } = findWords(text);
  return Array.from(starts, (start, i) => bytes.toString('utf8', start, ends[i]));
}

const utf16 = (text) => Buffer.from(text, 'utf16le');
const encodings = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE': (text) => utf16(`\ufeff${text}`),
  'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
};

describe.each(Object.entries(encodings))('%s', (name, encode) => {
  test('words survive chunk boundaries at any byte', async () => {
    const unit = fc.constantFrom(...'aZ7é\u0301\u0323=\u0338\u1100\u1161\u212b語𝒜𠮷😀 ,_\r\n');
    const holds = async (text, step) => {
      const bytes = encode(text);
      const chunks = [];
      for (let at = 0; at < bytes.length; at += step) chunks.push(bytes.subarray(at, at + step));
      const words = [];
      for await (const piece of cutBetweenWords(toUtf8(chunks), 1)) words.push(...found(piece));
      expect(words).toEqual(wordsOf(text));
    };
    const cases = fc.asyncProperty(
      fc.string({ unit, maxLength: 30 }),
      fc.integer({ min: 1, max: 9 }),
      holds,
    );
    await fc.assert(cases, { seed: 1, numRuns: 300 });
  });

  test('workers that share a large file without white space count it exactly', async () => {
    const path = file(name, encode('𠮷野家,naïve😀e\u0301-𠮷野家.'.repeat(40_000)));
    expect(await counted('--threads', '3', path)).toEqual([
      ['𠮷野家', 80_000],
      ['naïve', 40_000],
      ['é', 40_000],
    ]);
  });
});

test('every character that has a decomposed form counts as its composed form', () => {
  const wrong = [];
  for (let code = 0x80; code < 0x30000; code++) {
    const character = String.fromCodePoint(code);
    const apart = character.normalize('NFD');
    if (apart === character) continue;
    for (const text of [character, apart]) {
      if (`${found(Buffer.from(text))}` !== `${wordsOf(character)}`) wrong.push(code.toString(16));
    }
  }
  expect(wrong).toEqual([]);
});

test('all three ways count both spellings of an accent as one word', async () => {
  const path = file('accents', 'caf\u00e9 cafe\u0301 \u00e0 a\u0300');
  const { stdout, stderr } = await run(['--json', '--compare', path]);
  expect(JSON.parse(stdout).join(' ')).toBe('café,2 à,2');
  expect(stderr).toContain('The counts agree.');
});

test('a word of many megabytes is one word', async () => {
  const word = 'я'.repeat(6_000_000);
  const counts = await counted(file('long', `a ${word} a`));
  expect(counts.map(([text, count]) => [text.length, count])).toEqual([
    [1, 2],
    [word.length, 1],
  ]);
});

test('case is kept, any line ending separates, and ties are in code unit order', async () => {
  const counts = await counted(file('ties', 'b\r\na\rB\nz\u2028z __proto__ 10'));
  expect(counts.join(' ')).toBe('z,2 10,1 B,1 a,1 b,1 proto,1');
});

test('empty files have no words, and no word spans two files', async () => {
  expect(await counted(file('empty', ''), file('mark', utf16('\ufeff')))).toEqual([]);
  expect(await counted(file('one', 'x'), 'one')).toEqual([['x', 2]]);
});

test.skipIf(process.platform === 'win32')('a directory with loops is read once', async () => {
  file('tree/deep/inner', 'inner');
  file('outside', 'linked');
  symlinkSync('..', join(directory, 'tree/deep/up'));
  symlinkSync('self', join(directory, 'tree/self'));
  symlinkSync('../outside', join(directory, 'tree/link'));
  execFileSync('mkfifo', [join(directory, 'tree/pipe')]);
  expect((await counted('tree')).join(' ')).toBe('inner,1 linked,1');
});

test.each(['-', '/dev/stdin'])(
  '%s is counted and compared, with JSON alone on stdout',
  async (path) => {
    const { stdout, stderr } = await run(['--json', '--compare', path], 'to be or to');
    expect(stdout).toBe('[["to",2],["be",1],["or",1]]\n');
    expect(stderr).toContain('The counts agree.');
  },
);

test('the report has the top words, the totals and the throughput', async () => {
  const { stdout } = await run(['--top', '1', '--threads', '2', '-'], 'a b b');
  expect(stdout).toMatch(/^ +2 {2}b\n\n3 words, 2 distinct.*\nshared map, 2 workers .* MB\/s\n$/);
});

test('with no path, real text is counted in three ways', async () => {
  const { code, stdout } = await run([]);
  expect(stdout).toMatch(
    /\d,\d{3},\d{3} words.*\nshared map.*\nbuilt-in Map.*\na Map in each.*\nThe counts agree/,
  );
  expect(code).toBe(0);
});

test.each([
  ['latin-1', Buffer.from('café au lait', 'latin1'), 'not valid UTF-8'],
  ['cut-short', Buffer.from('café').subarray(0, -1), 'not valid UTF-8'],
  ['bad-late', Buffer.from(`${'word '.repeat(300_000)}\xff`, 'latin1'), 'not valid UTF-8'],
  [
    'bad-at-cut',
    Buffer.from(`${'a'.repeat(2 ** 19)}\xfe\xff\x80\x80 a a a`, 'latin1'),
    'not valid UTF-8',
  ],
  ['odd-length', utf16('\ufeffword').subarray(0, -1), 'not valid UTF-16LE'],
  ['lone-surrogate', utf16('\ufeffa\ud800b').swap16(), 'not valid UTF-16BE'],
  ['unmarked', utf16('word'), 'contains NUL'],
  ['binary', Buffer.from('ELF\0\0\x01'), 'contains NUL'],
  ['utf-32le', Buffer.from('fffe000061000000', 'hex'), 'UTF-32'],
  ['utf-32be', Buffer.from('0000feff00000061', 'hex'), 'UTF-32'],
])('the file %s is refused by name and cause', (name, bytes, cause) =>
  expectRefusal(['--json', file(name, bytes)], `${name}: ${cause}`),
);

test.each([
  [['missing'], 'missing: no such file or directory'],
  [['--threads', '0'], "--threads takes a whole number from 1 to 256, not '0'"],
  [['--top', '1.5'], "--top takes a whole number, not '1.5'"],
  [['--top', '-1'], '--top'],
  [['--thread', '2'], "Unknown option '--thread'"],
])('the arguments %j are refused in one line', expectRefusal);

test('--help shows the usage', async () => {
  expect(await run(['--help'])).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Usage/) });
});

test('a closed output pipe ends the program quietly', async () => {
  const child = spawn(process.execPath, [main, '--json', file('some', 'some words')], { env });
  child.stdout.destroy();
  const [stderr, [code]] = await Promise.all([readAll(child.stderr), once(child, 'close')]);
  expect({ stderr, code }).toEqual({ stderr: '', code: 0 });
});
