/** The build assembles an imported `.wat` file, and gives its bytes. */
declare module '*.wat' {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}
