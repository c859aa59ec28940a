// Runs a bundle with the remaining arguments, and saves the bytecode that V8 made on the way. See src/cli/launcher.ts.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import v8 from 'node:v8';
import { Script } from 'node:vm';

// The launcher loads the bytecode before any flag is changed, and V8 turns down what was saved under other flags.
v8.setFlagsFromString = () => undefined;

const [filename, output] = process.argv.splice(2, 2);
const source = readFileSync(filename, 'latin1');
const stamp = Buffer.from(source.slice(0, source.indexOf('\n') + 1));
const script = new Script(source, { filename });
process.on('exit', () => writeFileSync(output, Buffer.concat([stamp, script.createCachedData()])));
script.runInThisContext()(createRequire(filename), dirname(filename));
