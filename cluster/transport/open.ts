import { FileStore } from "../store/files.js";
import type { Store } from "../store/store.js";
import { LocalBus } from "./bus.js";
import type { ServerOptions } from "./connect.js";
import { Link, NO_LOG } from "./link.js";

/** Connects to the server. With no server, the link leads to `localStore`. The caller must close the link. */
export async function openLink(options: Partial<ServerOptions>, localStore: Store = new FileStore()): Promise<Link> {
  const { server } = options;
  if (!server) return new Link(new LocalBus(), localStore, NO_LOG, async () => await localStore.close?.());
  const { connectToServer } = await import("./connect.js");
  return await connectToServer({ ...options, server }, NO_LOG);
}

/** Calls `use` with a link that is closed afterwards. */
export async function withLink<T>(options: Partial<ServerOptions>, use: (link: Link) => Promise<T>): Promise<T> {
  const link = await openLink(options);
  try {
    return await use(link);
  } finally {
    await link.close();
  }
}
