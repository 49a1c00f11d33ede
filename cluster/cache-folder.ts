import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";

/** Gives the user's folder for what atoll can make again. It names the platform, as machines often share a home. */
export function cacheFolder(): string {
  const xdg = process.env.XDG_CACHE_HOME;
  const cache = xdg && isAbsolute(xdg) ? xdg : join(homedir(), ".cache");
  return join(cache, "atoll", `${process.platform}-${process.arch}`);
}
