import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

const PACKET_BYTES = 4096;

/** Starts a proxy to a server on loopback that carries this many bits a second each way, over all its connections. */
export async function slowLink(server: string, bitsPerSecond: number) {
  const sockets: Socket[] = [];
  const [up, down] = [0, 1].map(() => ({ bytes: 0, freeAt: 0 }));
  async function carry(from: Socket, to: Socket, way: typeof up): Promise<void> {
    for await (const data of from) {
      for (let at = 0; at < data.length; at += PACKET_BYTES) {
        const packet = data.subarray(at, at + PACKET_BYTES);
        way.bytes += packet.length;
        // A timer that fires a little late must not make the link slower.
        way.freeAt = Math.max(way.freeAt, performance.now() - 20) + (8000 * packet.length) / bitsPerSecond;
        if (way.freeAt > performance.now()) await sleep(way.freeAt - performance.now());
        to.write(packet);
      }
    }
  }
  const proxy = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: Number(new URL(server).port), host: "127.0.0.1", noDelay: true });
    sockets.push(near, far);
    const end = (): void => void [near.destroy(), far.destroy()];
    Promise.race([carry(near, far, up), carry(far, near, down)]).then(end, end);
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  return {
    url: `nats://127.0.0.1:${(proxy.address() as AddressInfo).port}`,
    up,
    down,
    close(): void {
      proxy.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
