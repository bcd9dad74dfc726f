import packages from './packages.mjs';

function classOf(exported, shape) {
  const isShared = (name) => name.endsWith(shape) && !name.startsWith('Sequential');
  return exported[Object.keys(exported).find(isShared)];
}

/** Each table's exports, with its two classes under the same names in all. */
export const tables = Object.fromEntries(
  Object.entries(packages).map(([name, exported]) => [
    name,
    { ...exported, name, SetClass: classOf(exported, 'Set'), MapClass: classOf(exported, 'Map') },
  ]),
);
