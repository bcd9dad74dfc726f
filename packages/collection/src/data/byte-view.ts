/** Keeps a view of an array's bytes, as making one costs more than copying a short string. */
export class ByteView {
  private words: Int32Array | undefined = undefined;
  private bytes: Uint8Array | undefined = undefined;

  of(words: Int32Array): Uint8Array {
    if (words !== this.words) {
      this.bytes = new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
      this.words = words;
    }
    return this.bytes as Uint8Array;
  }

  /** Lets an array that has been replaced be collected. */
  forget(): void {
    this.words = undefined;
    this.bytes = undefined;
  }
}
