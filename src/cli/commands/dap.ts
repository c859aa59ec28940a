import { serveAdapter } from '../../dap/serve.js';
import { adapterServices, serveEditors } from '../adapter-server.js';
import { EXIT } from '../exit.js';
import { Lifetime } from '../lifetime.js';
import { keepListening } from '../listen.js';
import { optimizeLater } from '../optimizer.js';
import { standardOutput } from '../standard-output.js';

export function dap({ host, port }: { readonly host?: string; readonly port?: number }): Promise<number> {
  return Lifetime.of(async (lifetime) => {
    if (port !== undefined) return keepListening('DAP', await serveEditors({ host, port }), lifetime);
    lifetime.onEnd(() => process.stdin.destroy());
    const served = serveAdapter(process.stdin, standardOutput(), adapterServices());
    optimizeLater();
    await served;
    lifetime.end(EXIT.success);
  });
}
