/** The names on the command line, or all if it has none. An unknown one ends the program. */
export function chosenFrom(names: string[], noun: string): string[] {
  const chosen = process.argv.slice(2);
  const unknown = chosen.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    console.error(`No ${noun} "${unknown}". Choose from: ${names.join(', ')}.`);
    process.exit(2);
  }
  return chosen.length > 0 ? chosen : names;
}
