import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { locateServer } from "../../cluster/broker/locate.js";
import { PATIENTLY } from "./atoll.js";
import { scratchFolder } from "./scratch.js";

/** Starts a nats-server as an administrator would set it up. */
export async function ownServer(config: string, port = -1, jetstream: string | false = "") {
  const folder = scratchFolder();
  const storage = jetstream === false ? "" : `jetstream { store_dir: "${folder}"\n${jetstream} }`;
  writeFileSync(join(folder, "conf"), `listen: "127.0.0.1:${port}"\n${storage}\n${config}`);
  const child = spawn(await locateServer(), ["-c", join(folder, "conf")]);
  const ended = once(child, "close");
  const kill = async () => {
    child.kill("SIGKILL");
    await ended;
  };
  onTestFinished(kill);
  const seen = { log: "" };
  child.stderr.on("data", (chunk) => (seen.log += chunk));
  await expect.poll(() => seen.log, PATIENTLY).toContain("Server is ready");
  return { url: `nats://${/client connections on (\S+)/.exec(seen.log)?.[1]}`, kill, seen };
}
