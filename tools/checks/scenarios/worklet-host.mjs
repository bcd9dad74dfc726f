/** An audio thread that takes the same calls as a worker. An offline context needs no sound card. */
export async function startWorklet() {
  const context = new OfflineAudioContext(1, 128, 44_100);
  await context.audioWorklet.addModule('/worklet.mjs');
  const { port } = new AudioWorkletNode(context, 'jobs');
  return {
    context,
    post: (message) => port.postMessage(message),
    listen(listener) {
      port.onmessage = ({ data }) => listener(data);
    },
  };
}
