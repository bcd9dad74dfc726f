/** The build compiles the AssemblyScript in the folder of that name, and gives its bytes. */
declare module '*.wasm' {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}
