import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { createServer as createTlsServer, type TlsOptions } from "node:tls";
import { onTestFinished } from "vitest";

/**
 * Makes Debian's server look like a newer one: a proxy passes all that it says through `rewrite`. With `tls` the proxy
 * says nothing until the client has begun TLS.
 */
export async function rewritingProxy(server: string, rewrite: (text: string) => string, tls?: TlsOptions) {
  const sockets: Socket[] = [];
  const serve = (near: Socket): void => {
    const far = connect({ port: Number(new URL(server).port), host: "127.0.0.1" });
    sockets.push(near, far);
    near.pipe(far);
    far.on("data", (data) => near.write(rewrite(data.toString("latin1")), "latin1"));
    for (const socket of [near, far]) socket.on("error", () => socket.destroy());
  };
  const proxy = (tls ? createTlsServer(tls, serve) : createServer(serve)).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  onTestFinished(() => {
    proxy.close();
    for (const socket of sockets) socket.destroy();
  });
  return `nats://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
}
