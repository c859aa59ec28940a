// For each bundle, a typical use. The bytecode that it needs is cached, and the rest is compiled when it is wanted.
import { fileURLToPath } from 'node:url';

const program = fileURLToPath(new URL('../examples/sort.s', import.meta.url));

function adapterRequests(requests) {
  const messages = Object.entries(requests).map(([command, given], index) =>
    JSON.stringify({ seq: index + 1, type: 'request', command, arguments: given }),
  );
  return messages.map((json) => `Content-Length: ${Buffer.byteLength(json)}\r\n\r\n${json}`).join('');
}

export const REHEARSALS = {
  run: { words: ['run', 'examples/hello.s'] },
  asm: { words: ['asm', program] },
  main: {
    words: ['dap'],
    input: adapterRequests({
      initialize: { adapterID: 'cpu32bug' },
      launch: { program, stopOnEntry: true },
      setBreakpoints: { source: { path: program }, breakpoints: [{ line: 1 }] },
      configurationDone: {},
      stackTrace: { threadId: 1 },
    }),
  },
};
