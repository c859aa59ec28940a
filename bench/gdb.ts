/** Real GDB on our stub and on QEMU's, with one program: stepping, a conditional breakpoint, and Ctrl-C. */
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import {
  CLI,
  inScratchFolder,
  median,
  medianRatio,
  medianSeconds,
  secondsInTurn,
  type Timed,
} from './support/processes.js';

const STEP_RUNS = 11;
const PASS_RUNS = 3;
const STEPS = 5000;
const PASSES = 100_000;
/** Each of QEMU's passes is a round trip to GDB, so all of them would take a minute. */
const QEMU_PASSES = 5000;
const INTERRUPTS = 20;

const PROGRAM = `volatile int sum;
void add(int n) { sum += n; }
void count(void) { for (int n = 0; ; n++) add(n); }
void _start(void) { count(); }
`;
const FLAGS = '-mcpu=cpu32 -g -ffreestanding -nostdlib -static -Wl,--build-id=none -Wl,-Ttext=0x10000'.split(' ');

interface Stub {
  readonly process?: ChildProcess;
  /** As `target remote` takes it. */
  readonly address: string;
}

/** Waits for `pattern` in what the stream carries from now on. */
function hear(stream: Readable, pattern: RegExp): Promise<RegExpExecArray> {
  return new Promise((resolve, reject) => {
    let text = '';
    const fail = (): void => reject(new Error(`${pattern} never came in: ${text}`));
    const listen = (chunk: Buffer): void => {
      const match = pattern.exec((text += chunk));
      if (!match) return;
      stream.off('data', listen).off('close', fail);
      resolve(match);
    };
    stream.on('data', listen).on('close', fail);
  });
}

async function startOurs(elf: string): Promise<Stub> {
  const child = spawn(process.execPath, [CLI, 'gdb', elf, '--board', 'mrm', '--port', '0']);
  const port = Number((await hear(child.stderr, /listening on \S+:(\d+)\s/))[1]);
  return { process: child, address: `127.0.0.1:${port}` };
}

function pipeOurs(elf: string): Promise<Stub> {
  return Promise.resolve({ address: `| exec "${process.execPath}" "${CLI}" gdb "${elf}" --board mrm --stdio` });
}

/** On a Unix socket, as QEMU's is: the connection becomes the stdin and stdout of a stub, which ends with it. */
async function socketOurs(elf: string): Promise<Stub> {
  const path = `${elf}.${performance.now()}.socket`;
  const server = createServer({ pauseOnConnect: true }, (socket) => {
    spawn(process.execPath, [CLI, 'gdb', elf, '--board', 'mrm', '--stdio'], { stdio: [socket, socket, 'ignore'] });
    socket.destroy();
    server.close();
  });
  await once(server.listen(path), 'listening');
  return { address: path };
}

/** Given a port, QEMU would listen on every address. A Unix socket is also the quicker. */
async function startQemu(elf: string): Promise<Stub> {
  const path = `${elf}.${performance.now()}.socket`;
  const child = spawn('qemu-m68k', ['-cpu', 'm68020', '-g', path, elf], { stdio: 'ignore' });
  while (!existsSync(path) && child.exitCode === null) await delay(5);
  return { process: child, address: path };
}

async function withStub<Result>(starting: Promise<Stub>, use: (stub: Stub) => Promise<Result>): Promise<Result> {
  const stub = await starting;
  try {
    return await use(stub);
  } finally {
    stub.process?.kill('SIGKILL');
  }
}

/** The time of one command at GDB's prompt, and the value of `sum` after it. */
function timeCommand(starting: Promise<Stub>, elf: string, setUp: string, command: string): Promise<Timed> {
  return withStub(starting, async ({ address }) => {
    const gdb = spawn('gdb-multiarch', ['-nx', '-q', elf], { stdio: ['pipe', 'pipe', 'ignore'] });
    const ask = async (lines: string): Promise<string> => {
      gdb.stdin.write(`${lines}\nprintf "<%d>\\n", sum\n`);
      return (await hear(gdb.stdout, /<(-?\d+)>/))[1];
    };
    try {
      await ask(`target remote ${address}\n${setUp}`);
      const start = performance.now();
      const output = await ask(command);
      return { seconds: (performance.now() - start) / 1000, output };
    } finally {
      gdb.kill('SIGKILL');
    }
  });
}

async function secondsPerPass(start: (elf: string) => Promise<Stub>, elf: string, passes: number): Promise<number> {
  const [seconds] = await medianSeconds(PASS_RUNS, async () => {
    const timed = await timeCommand(start(elf), elf, `break add if n == ${passes}`, 'continue');
    if (Number(timed.output) !== (((passes - 1) * passes) / 2) >> 0) throw new Error('GDB stopped at the wrong pass.');
    return timed;
  });
  return seconds / passes;
}

/** In milliseconds, from the byte to the stop reply, at odd moments of a busy loop. */
async function interruptTimes(stub: Stub): Promise<number[]> {
  const socket = connect(Number(stub.address.split(':')[1]), '127.0.0.1')
    .setNoDelay()
    .resume();
  await once(socket, 'connect');
  const times = [];
  for (let round = 0; round < INTERRUPTS; round++) {
    socket.write('+$c#63');
    await delay(50 + 3 * round);
    const start = performance.now();
    socket.write('\x03');
    await hear(socket, /\$T02[^#]*#../);
    times.push(performance.now() - start);
  }
  socket.destroy();
  return times;
}

export function run(): Promise<void> {
  return inScratchFolder(async (folder) => {
    const [source, elf] = [join(folder, 'sum.c'), join(folder, 'sum.elf')];
    writeFileSync(source, PROGRAM);
    execFileSync('m68k-linux-gnu-gcc', [...FLAGS, source, '-o', elf]);

    const stepper = (start: typeof startOurs) => () => timeCommand(start(elf), elf, '', `stepi ${STEPS}`);
    const stubs = [startQemu, socketOurs, startOurs, pipeOurs];
    const [qemu, socket, tcp, piped] = await secondsInTurn(STEP_RUNS, ...stubs.map(stepper));
    const beside = (times: number[]): string =>
      `${median(times).toFixed(2)} s, ratio ${medianRatio(times, qemu).toFixed(2)}`;
    console.log(`stepi ${STEPS}: on a Unix socket, QEMU ${median(qemu).toFixed(2)} s and ours ${beside(socket)}`);
    console.log(`Ours over TCP ${beside(tcp)}; through a pipe ${beside(piped)}`);

    const ourPass = 1e6 * (await secondsPerPass(startOurs, elf, PASSES));
    const qemuPass = 1e6 * (await secondsPerPass(startQemu, elf, QEMU_PASSES));
    console.log(
      `A conditional breakpoint: ${ourPass.toFixed(2)} µs a pass over ${PASSES}; ` +
        `QEMU ${qemuPass.toFixed(0)} µs over ${QEMU_PASSES}; ${(qemuPass / ourPass).toFixed(0)} times as fast`,
    );

    const times = await withStub(startOurs(elf), interruptTimes);
    const [typical, worst] = [median(times), Math.max(...times)].map((time) => time.toFixed(1));
    console.log(`Ctrl-C: ${typical} ms; the worst of ${INTERRUPTS}, ${worst} ms`);
  });
}
