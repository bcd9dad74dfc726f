// An AudioWorklet lacks much that a worker has, such as crypto, performance and TextEncoder.
import { answer } from './jobs.mjs';

registerProcessor(
  'jobs',
  class extends AudioWorkletProcessor {
    constructor() {
      super();
      this.port.onmessage = async ({ data }) => this.port.postMessage(await answer(data));
      this.port.onmessageerror = () =>
        this.port.postMessage({ error: 'The handle did not arrive.' });
    }

    process() {
      return true;
    }
  },
);
