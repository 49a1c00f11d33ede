import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { atoll } from "../../support/atoll.js";
import { scratchFolder } from "../../support/scratch.js";
import { freePort, NO_SSHD, ownSite } from "./site.js";

const failure = (cause: string, words: string) => ({ state: "failed", cause, reason: expect.stringContaining(words) });

describe.skipIf(NO_SSHD)("through a real sshd", () => {
  test("a host that is down, or a talkative login script, holds up no other", async () => {
    const { launch, nodeScript } = await ownSite();
    const node = nodeScript('printf "Welcome"; exec node "$@"');
    expect(await launch(`down:${await freePort()}\nup`, "--parallel", "1", "--node", node)).toMatchObject({
      status: 1,
      reports: [failure("unreachable", "Connection refused"), { state: "started", copied: true }],
    });
  });

  test("each failure is told by its cause", async () => {
    const { launch, nodeScript, folder, files } = await ownSite();
    const fails = async (flags: string[], cause: string, words: string): Promise<void> =>
      expect((await launch("a", ...flags)).reports).toMatchObject([failure(cause, words)]);
    await fails(["--node", join(folder, "none")], "no-node", "has no Node");
    const old = `exec node -e "Object.defineProperty(process.versions,'node',{value:'18.19.0'});$2"`;
    await fails(["--node", nodeScript(old)], "old-node", "18.19.0, but must be 20");
    const remote = 'SSH_CONNECTION="10.0.0.1 50000 10.0.0.2 22" exec node "$@"';
    await fails(["--node", nodeScript(remote)], "loopback", "--host 0.0.0.0");
    await fails(["--ssh-option", "HostKeyAlias=stranger"], "login", "host key");
    await fails(["--token", "wrong"], "server", "refused the token");
    writeFileSync(join(folder, "ca.pem"), "a certificate");
    await fails(["--tls-ca", join(folder, "ca.pem")], "server", "does not offer TLS");
    expect(files().filter((path) => path.endsWith("tls-ca"))).toEqual([]);
  });
});

test.each([
  [[], "--server is missing"],
  [["--server", "127.0.0.1:1", "--node", "node;x"], '--node is "node;x"'],
  [["--server", "127.0.0.1:1"], "there is no ssh on PATH"],
])("%j is bad input", async (flags, message) => {
  const cwd = scratchFolder({ hosts: "a" });
  const ended = await atoll(["launch", "--hosts", "hosts", ...flags], { cwd, env: { PATH: cwd } });
  expect(ended).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
