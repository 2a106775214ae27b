// A reverse proxy on a free port of loopback, set up as docs/serve.md asks.
import {once} from 'node:events';
import {createServer, request} from 'node:http';

/** Passes on what is under the prefix, without the prefix. Any other path that is asked for lands in `strays`. */
export async function startProxy(target, prefix) {
  const {hostname, port} = new URL(target);
  const strays = [];
  const proxy = createServer((incoming, outgoing) => {
    if (!incoming.url.startsWith(prefix)) {
      strays.push(incoming.url);
      outgoing.writeHead(404).end();
      return;
    }
    const {method, headers, url} = incoming;
    const passed = request({hostname, port, method, headers, path: url.slice(prefix.length - 1), agent: false},
      answer => answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)));
    passed.on('error', () => outgoing.headersSent ? outgoing.destroy() : outgoing.writeHead(502).end('Bad Gateway'));
    incoming.pipe(passed);
  });
  await once(proxy.listen(0, '127.0.0.1').unref(), 'listening');
  return {url: `http://127.0.0.1:${proxy.address().port}${prefix}`, strays};
}
