// Keeps the name and the paths of the machine that writes a fixture out of it.
import { createHash } from "node:crypto";
import { unseal } from "../../cluster/store/seal.js";

/** Node loads this script before atoll. */
export const HIDE_HOST = `require("node:os").hostname = () => "host"; require("node:module").syncBuiltinESMExports();`;

/** A bundle names the folder in which it was made. A made-up name of the same length takes its place. */
export function withoutFolder(sealed: Uint8Array, cwd: string): Buffer {
  const unsealed = unseal(sealed);
  if (!unsealed) throw new Error("a stored value is damaged");
  const hide = (text: string): string => text.replaceAll(cwd.slice(1), "problem".padEnd(cwd.length - 1, "_"));
  const text = hide(Buffer.from(unsealed.content).toString("latin1")).replace(/(?<=;base64,)[\w+/=]+/, (sourceMap) =>
    btoa(hide(atob(sourceMap))),
  );
  const [format, content] = [Uint8Array.of(unsealed.format), Buffer.from(text, "latin1")];
  const checksum = createHash("sha256").update(format).update(content).digest();
  return Buffer.concat([Buffer.from("atoll"), format, checksum, content]);
}
