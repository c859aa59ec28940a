/**
 * This becomes dist/cli.js. It starts a bundle of main.ts from the V8 bytecode that the build left beside it, which
 * saves parsing and compiling it on every start. V8 turns down the bytecode of another version, and compiles as usual.
 */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

const folder = import.meta.dirname;

// The commands that end soonest have smaller bundles of their own, except in the VS Code extension.
const command = process.argv[2];
const name = (command === 'run' || command === 'asm') && existsSync(join(folder, `${command}.js`)) ? command : 'main';
const [filename, cachePath] = [join(folder, `${name}.js`), join(folder, `${name}.cache`)];
const source = readFileSync(filename, 'latin1');

// Both files begin with the hash of the bundle, since V8 would only compare their lengths.
const stamp = source.slice(0, source.indexOf('\n') + 1);
const cache = existsSync(cachePath) ? readFileSync(cachePath) : undefined;
const cachedData = cache?.toString('latin1', 0, stamp.length) === stamp ? cache.subarray(stamp.length) : undefined;

new Script(source, { filename, cachedData }).runInThisContext()(createRequire(filename), folder);
