import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import sirv from 'sirv';

export const LOOPBACK = '127.0.0.1';

/** Serves the files that are in `folder` at the start. A request is only ever looked up in that list. */
export async function serveFolder(folder: string, port: number): Promise<Server> {
  const serve = sirv(folder, { etag: true, maxAge: 0 });
  const server = createServer((request, response) => {
    response.setHeader('X-Content-Type-Options', 'nosniff');
    if (request.method === 'GET' || request.method === 'HEAD') serve(request, response);
    else response.writeHead(405, { Allow: 'GET, HEAD' }).end();
  });
  await once(server.listen(port, LOOPBACK), 'listening');
  return server;
}
