import { expect, test } from 'vitest';
import { Arena, answerAll, ask, withdraw } from '../dist/index.js';

const TOPIC = 400;
/** The word of a slot that holds the serial number. */
const QUESTION = 8;

/** Two leases on one arena stand for two threads. */
function threads() {
  const arena = new Arena();
  const [reader, writer] = [arena.lease, new Arena(undefined, arena.handle.memory).lease];
  reader.enter();
  writer.enter();
  return { reader, writer };
}

test.each([true, false])('the first answer, %s, stands', (answer) => {
  const { reader, writer } = threads();
  ask(reader, TOPIC, -7);
  answerAll(writer, TOPIC, (argument) => (argument === -7) === answer);
  answerAll(writer, TOPIC, () => !answer);
  expect(withdraw(reader)).toBe(answer);
});

test('a question on another topic stays open', () => {
  const { reader, writer } = threads();
  ask(reader, TOPIC, 1);
  answerAll(writer, TOPIC + 1, () => true);
  expect(withdraw(reader)).toBeUndefined();
});

test.each([0, -8, 2 ** 31 - 8])(
  'a late answer misses the next question, from serial %i',
  (serial) => {
    const { reader, writer } = threads();
    reader.words[reader.slot + QUESTION] = serial;
    ask(reader, TOPIC, 1);
    answerAll(writer, TOPIC, () => {
      expect(withdraw(reader)).toBeUndefined();
      ask(reader, TOPIC, 2);
      return true;
    });
    answerAll(writer, TOPIC, (argument) => argument !== 2);
    expect(withdraw(reader)).toBe(false);
  },
);
