import { execFileSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { cliPath } from '../support/cli.js';

// In a process of its own, since V8 also turns down bytecode that was saved under other flags.
const IS_REJECTED = `
  const source = fs.readFileSync(process.argv[1] + '.js', 'latin1');
  const cachedData = fs.readFileSync(process.argv[1] + '.cache').subarray(source.indexOf('\\n') + 1);
  String(new vm.Script(source, { cachedData }).cachedDataRejected)`;

it.each(['main', 'run', 'asm'])('V8 takes the bytecode that the build saves for %s', (name) => {
  const bundle = join(dirname(cliPath()), name);
  expect(execFileSync(process.execPath, ['-p', IS_REJECTED, bundle], { encoding: 'utf8' }).trim()).toBe('false');
});
