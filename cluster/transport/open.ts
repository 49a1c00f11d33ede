import { FileStore } from "../store/files.js";
import type { Store } from "../store/store.js";
import { LocalBus } from "./bus.js";
import type { ServerOptions } from "./connect.js";
import { Link, NO_LOG } from "./link.js";

/** Runs `use` with a link to the server, or with none to the runs that are kept in this folder. */
export async function withLink<T>(
  options: Partial<ServerOptions>,
  use: (link: Link) => Promise<T>,
  localStore: Store = new FileStore(),
): Promise<T> {
  const { server } = options;
  const link = server
    ? await (await import("./connect.js")).connectToServer({ ...options, server }, NO_LOG)
    : new Link(new LocalBus(), localStore);
  try {
    return await use(link);
  } finally {
    await link.close();
  }
}
