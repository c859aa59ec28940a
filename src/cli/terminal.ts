import { Writable } from 'node:stream';
import { ConsoleDecoder } from '../program/text.js';
import type { Lifetime } from './lifetime.js';
import { standardOutput } from './standard-output.js';

export const CTRL_C = 0x03;
/** Ctrl-], as in telnet. */
const LEAVING_KEY = 0x1d;
const ESCAPE = '\x1b';
/** Plain colours, a visible cursor, and the normal character set. */
const SANE_MODES = `${ESCAPE}[0m${ESCAPE}[?25h${ESCAPE}(B`;
/** How long the rest of a UTF-8 character may take, before its start is shown as a code-page character. */
const CHARACTER_MILLISECONDS = 50;

/** Takes each key as it is typed, until the command ends. */
export function readKeys(lifetime: Lifetime, onKeys: (keys: Uint8Array) => void, onLeave: () => void): void {
  const { stdin } = process;
  stdin.setRawMode(true);
  lifetime.onEnd(() => {
    // A terminal that has hung up refuses this, and needs nothing.
    stdin.on('error', () => undefined).setRawMode(false);
    stdin.pause();
  });
  stdin.on('end', onLeave).on('error', onLeave);
  stdin.on('data', (keys: Buffer) => (keys.includes(LEAVING_KEY) ? onLeave() : onKeys(keys)));
}

/**
 * Where the board's output goes. A file or a pipe gets the bytes as they are. A terminal gets them as text, and is left
 * on a new line, and in its usual modes even if the program had changed them.
 */
export function openScreen(lifetime: Lifetime): { stream: Writable; endLine(): void } {
  const stdout = standardOutput();
  if (!stdout.isTTY) return { stream: stdout, endLine: () => undefined };
  const decoder = new ConsoleDecoder();
  let [steered, midLine] = [false, false];
  let timer: NodeJS.Timeout | undefined;
  const show = (text: string): void => {
    steered ||= text.includes(ESCAPE);
    if (text !== '') midLine = !/\n\r?$/.test(text);
    stdout.write(text);
  };
  const stream = new Writable({
    write(bytes: Uint8Array, _encoding, done) {
      clearTimeout(timer);
      timer = setTimeout(() => show(decoder.flush()), CHARACTER_MILLISECONDS);
      show(decoder.decode(bytes));
      done();
    },
  });
  const endLine = (): void => {
    clearTimeout(timer);
    show(decoder.flush());
    if (midLine) show('\n');
  };
  lifetime.onEnd(() => {
    endLine();
    if (steered) stdout.write(SANE_MODES);
  });
  return { stream, endLine };
}
