import { setFlagsFromString } from 'node:v8';

/**
 * Node 20's V8 optimizes a function so early that, in assembling a large source, compiling costs more than it gains.
 * The flag is that version's own. Call this late: once a flag changes, Node loads its own modules more slowly.
 */
export function optimizeLater(): void {
  if (process.versions.v8.startsWith('11.3.')) setFlagsFromString('--interrupt-budget=1000000');
}
