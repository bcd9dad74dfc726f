/** The build assembles an imported `.wat` file, and gives its bytes in base 64. */
declare module '*.wat' {
  const base64: string;
  export default base64;
}
