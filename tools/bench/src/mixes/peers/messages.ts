import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import type { Key, ScriptSubject, Table } from '../subject';
import { isSmallAndPlain } from './slow';

export type Method = 'has' | 'tryAdd' | 'delete' | 'size';

/** Calls the thread that owns the Map. The calls of one turn travel in one message. */
class Client {
  private outbox: (Method | Key)[] = [];
  private waiting: ((answer: never) => void)[] = [];

  constructor(
    private readonly port: MessagePort,
    private readonly owner?: Worker,
  ) {
    port.on('message', (answers: never[]) => {
      for (const [i, resolve] of this.waiting.splice(0, answers.length).entries())
        resolve(answers[i]);
    });
  }

  has = (key: Key) => this.call('has', key);
  tryAdd = (key: Key) => this.call('tryAdd', key);
  delete = (key: Key) => this.call('delete', key);

  get size(): Promise<number> {
    return this.call('size', 0);
  }

  get handle(): MessagePort {
    return connect(this.owner as Worker);
  }

  async close(): Promise<void> {
    this.port.close();
    await this.owner?.terminate();
  }

  private call(method: Method, key: Key): Promise<never> {
    if (this.outbox.length === 0)
      process.nextTick(() => this.port.postMessage(this.outbox.splice(0)));
    this.outbox.push(method, key);
    return new Promise((resolve) => this.waiting.push(resolve));
  }
}

function connect(owner: Worker): MessagePort {
  const { port1, port2 } = new MessageChannel();
  owner.postMessage(port1, [port1]);
  return port2;
}

export const messages: ScriptSubject = {
  name: 'Map by messages',
  groups: ['npm'],
  supports: isSmallAndPlain,
  inFlight: 32,
  create() {
    const owner = new Worker(new URL('./map-owner.js', import.meta.url));
    return new Client(connect(owner), owner) as unknown as Table;
  },
  attach: (port) => new Client(port) as unknown as Table,
};
