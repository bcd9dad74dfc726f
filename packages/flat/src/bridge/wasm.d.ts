/** The build compiles the AssemblyScript in the folder of that name, and gives it in base64. */
declare module '*.wasm' {
  const base64: string;
  export default base64;
}
