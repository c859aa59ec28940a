import type { Readable, Writable } from 'node:stream';
import { Emitter } from '../../support/emitter.js';
import { compress, frame, PacketReader, type Token } from './framing.js';
import { ERROR, type Reply } from './packet.js';

/** GDB waits for each reply, so a longer queue than this is a client gone wild. */
const LONGEST_QUEUE = 256;

/** A socket is both. Stdin and stdout are not joined into one stream, which would add a quarter to each reply's time. */
export interface Connection {
  readonly input: Readable;
  readonly output: Writable;
}

export interface Responder {
  /** Never throws or rejects. */
  answer(payload: string): Reply | Promise<Reply>;
  /** Ctrl-C. */
  interrupt(): void;
}

/** One connection: acknowledgements, and requests taken one at a time, no faster than their replies are read. */
export class Link {
  acknowledging = true;
  compressing = false;
  /** The client has caught up with what was sent. */
  readonly drained = new Emitter();

  private readonly reader = new PacketReader();
  private queue: Token[] = [];
  private lastSent = '';
  private awaitingReply = false;
  private closed = false;

  constructor(
    private readonly connection: Connection,
    private readonly responder: Responder,
  ) {
    connection.output.on('drain', () => {
      this.drained.emit();
      this.work();
    });
  }

  get congested(): boolean {
    return this.connection.output.writableNeedDrain;
  }

  receive(chunk: Uint8Array): void {
    for (const token of this.reader.read(chunk)) {
      // Ctrl-C jumps the queue, since what is ahead of it may be waiting for the very stop that it asks for.
      if (token.kind === 'interrupt') this.responder.interrupt();
      else this.queue.push(token);
      this.work();
    }
    if (this.queue.length <= LONGEST_QUEUE) return;
    this.connection.input.pause();
    // A stream that is not read would never show that its client has gone.
    if (this.awaitingReply) this.responder.interrupt();
  }

  send(payload: string): void {
    this.write((this.lastSent = frame(this.compressing ? compress(payload) : payload)));
  }

  close(): void {
    this.closed = true;
    this.queue = [];
  }

  private work(): void {
    const { input, output } = this.connection;
    while (!this.closed && !this.awaitingReply && !this.congested) {
      const token = this.queue.shift();
      if (!token) return void input.resume();
      // An acknowledgement and its reply leave in one write.
      if (this.acknowledging) output.cork();
      this.handle(token);
      output.uncork();
    }
  }

  private handle(token: Token): void {
    if (token.kind === 'resend') return this.acknowledge(this.lastSent);
    if (token.kind === 'badChecksum' && this.acknowledging) return this.write('-');
    this.acknowledge('+');
    const reply = token.kind === 'packet' ? this.responder.answer(token.payload) : ERROR.malformed;
    if (!(reply instanceof Promise)) return this.reply(reply);
    this.awaitingReply = true;
    if (this.queue.length > LONGEST_QUEUE) this.responder.interrupt();
    void reply.then((late) => {
      this.awaitingReply = false;
      this.reply(late);
      this.work();
    });
  }

  private reply(reply: Reply): void {
    if (reply !== undefined) this.send(reply);
  }

  private acknowledge(text: string): void {
    if (this.acknowledging) this.write(text);
  }

  private write(text: string): void {
    const { output } = this.connection;
    if (!this.closed && output.writable) output.write(text, 'latin1');
  }
}
