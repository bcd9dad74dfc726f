/** Why data could not be loaded. Each error has a `code`, for programs to tell them apart. */

const coded = (code: string, error: Error): Error => Object.assign(error, { code });

export const notSaved = (): Error =>
  coded(
    'ERR_SAVED_FOREIGN',
    new Error(
      'The data is not a saved table, or its start is damaged. ' +
        'It must be the bytes from save(), unzipped and never converted to text.',
    ),
  );

export const otherVersion = (found: number, known: number): Error =>
  coded(
    'ERR_SAVED_VERSION',
    new Error(
      `The saved table has format version ${found}, but this release reads version ${known}. ` +
        'Load it with a newer release. If none wrote it, it is damaged.',
    ),
  );

export const truncated = (bytes: number): Error =>
  coded(
    'ERR_SAVED_TRUNCATED',
    new Error(
      bytes === 0
        ? 'The saved table is truncated: the data is empty, or is an iterator that was already read.'
        : `The saved table is truncated: the data ends early, after ${bytes} bytes.`,
    ),
  );

export const damaged = (how: string): Error =>
  coded('ERR_SAVED_DAMAGED', new Error(`The saved table is damaged: ${how}.`));

export const notUtf8 = (): Error => damaged('it holds text that is not UTF-8');

export const otherTypes = (message: string): Error =>
  coded('ERR_SAVED_TYPES', new TypeError(message));
