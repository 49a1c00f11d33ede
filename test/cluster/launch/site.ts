import { once } from "node:events";
import { chmodSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { readPidFile } from "../../../cluster/launch/agent/pid-file.js";
import { makeSshConfig, SSHD, startSshd } from "../../../scripts/cluster/sshd.js";
import { atoll, ownCluster } from "../../support/atoll.js";
import { scratchFolder } from "../../support/scratch.js";

export const TOKEN = "a-token-to-keep-secret";
export const NO_SSHD = !existsSync(SSHD);
if (NO_SSHD) console.warn(`There is no ${SSHD}, so atoll launch is not tested over SSH.`);

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Starts a broker, and an sshd on loopback that every host name leads to. Both end with the test. */
export async function ownSite() {
  const folder = scratchFolder();
  const home = join(folder, "home");
  const port = await freePort();
  const config = makeSshConfig(folder, ["HostName 127.0.0.1", `Port ${port}`]);
  const [sshd, cluster] = await Promise.all([startSshd(folder, `127.0.0.1:${port}`, home), ownCluster([], TOKEN)]);
  const nodes = join(home, ".atoll/launch/nodes");
  const files = (): string[] =>
    existsSync(nodes) ? readdirSync(nodes, { recursive: true, encoding: "utf8" }).map((path) => join(nodes, path)) : [];
  onTestFinished(async () => {
    for (const file of files().filter((path) => path.endsWith("node.pid"))) {
      const node = readPidFile(file);
      if (node) process.kill(node.pid, "SIGKILL");
    }
    await sshd.stop();
  });
  return {
    cluster,
    folder,
    /** This gives all that is stored on the host for the nodes. */
    files,
    async launch(hosts: string, ...flags: string[]) {
      const cwd = scratchFolder({ "hosts.txt": hosts });
      const args = ["launch", "--hosts", "hosts.txt", "--ssh-config", config, "--workers", "1", "--json", ...flags];
      const ended = await atoll(args, { cwd, env: { ATOLL_SERVER: cluster.server, ATOLL_TOKEN: TOKEN } });
      return { ...ended, reports: JSON.parse(ended.stdout) };
    },
    /** Writes a shell script to give as --node. */
    nodeScript(body: string): string {
      const file = join(folder, "node.sh");
      writeFileSync(file, `#!/bin/sh\n${body}\n`);
      chmodSync(file, 0o755);
      return file;
    },
  };
}
