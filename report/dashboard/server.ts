import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import type { Link } from "../../cluster/transport/link.js";
import { InputError, messageOf } from "../../src/errors.js";
import { htmlOf, pageJson } from "../html.js";
import { Poller } from "./poller.js";
import { Viewer } from "./viewer.js";

const LOOPBACK = "127.0.0.1";
/**
 * Only these host names are served, since any other is a foreign site's name pointed at this machine. Any port will do,
 * so that an SSH tunnel works.
 */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

type Answer = [status: number, type: string, body: string];

/** Serves the dashboard until `signal` aborts, and gives its URL. */
export async function serveDashboard(link: Link, port: number, signal: AbortSignal): Promise<string> {
  const { html, policy } = htmlOf();
  const poller = new Poller(link);
  const viewer = new Viewer(link, poller);

  async function answer({ method, headers, url = "/" }: IncomingMessage): Promise<Answer> {
    if (!OWN_HOST.test(headers.host ?? "")) return [403, "text/plain", "The dashboard answers only as localhost.\n"];
    if (method !== "GET" && method !== "HEAD") return [405, "text/plain", "The dashboard is read-only.\n"];
    const [path, query] = url.split("?");
    if (path === "/") return [200, "text/html", html];
    if (path !== "/page.json") return [404, "text/plain", "There is no such page.\n"];
    return [200, "application/json", pageJson(await viewer.page(new URLSearchParams(query).get("run")))];
  }

  const server = createServer(async (request, response) => {
    const [status, type, body] = await answer(request).catch((error): Answer => [500, "text/plain", messageOf(error)]);
    response.writeHead(status, {
      "Content-Type": `${type}; charset=utf-8`,
      "Content-Security-Policy": `${policy}; frame-ancestors 'none'`,
      "X-Content-Type-Options": "nosniff",
      "Cross-Origin-Resource-Policy": "same-origin",
      "Cache-Control": "no-store",
      Allow: "GET, HEAD",
    });
    response.end(body);
  });
  await once(server.listen(port, LOOPBACK), "listening").catch((error: NodeJS.ErrnoException) => {
    const why = error.code === "EADDRINUSE" ? "is in use" : `cannot be used (${messageOf(error)})`;
    throw new InputError(`port ${port} ${why}: give another --port, or 0 for any that is free`);
  });
  signal.addEventListener("abort", () => server.close().closeAllConnections());
  const url = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
  await poller.start(signal);
  return url;
}
