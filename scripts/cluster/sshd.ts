import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

export const SSHD = "/usr/sbin/sshd";

/** Makes keys in `folder`, and gives an ssh configuration that knows only those, and none of the user's own. */
export function makeSshConfig(folder: string, more: string[] = []): string {
  for (const key of ["host-key", "user-key"]) {
    execFileSync("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", join(folder, key)]);
  }
  writeFileSync(join(folder, "known-hosts"), `test-host ${readFileSync(join(folder, "host-key.pub"))}`);
  const lines = [
    `IdentityFile "${join(folder, "user-key")}"`,
    "IdentitiesOnly yes",
    "IdentityAgent none",
    "HostKeyAlias test-host",
    `UserKnownHostsFile "${join(folder, "known-hosts")}"`,
    "GlobalKnownHostsFile /dev/null",
    "UpdateHostKeys no",
    "KexAlgorithms curve25519-sha256",
    ...more,
  ];
  writeFileSync(join(folder, "ssh-config"), `${lines.join("\n")}\n`);
  return join(folder, "ssh-config");
}

/** A real sshd that admits the key in `folder`, to the home folder `home`. `prefix` is a command to run it under. */
export async function startSshd(folder: string, address: string, home: string, prefix: string[] = []) {
  mkdirSync(home, { recursive: true });
  // As root it insists on this empty folder, which the system makes only when it starts an sshd of its own.
  if (process.platform === "linux" && process.getuid?.() === 0) mkdirSync("/run/sshd", { recursive: true });
  const options = [
    `ListenAddress ${address}`,
    `HostKey "${join(folder, "host-key")}"`,
    `AuthorizedKeysFile "${join(folder, "user-key.pub")}"`,
    "AuthenticationMethods publickey",
    "StrictModes no",
    "PidFile none",
    "PermitUserRC no",
    "MaxStartups 100",
    `SetEnv "HOME=${home}" "PATH=${dirname(process.execPath)}:/usr/bin:/bin"`,
  ];
  const [program, ...args] = [...prefix, SSHD, "-D", "-e", "-f", "/dev/null", ...options.flatMap((o) => ["-o", o])];
  const sshd = spawn(program, args, { stdio: ["ignore", "ignore", "pipe"] });
  const ended = once(sshd, "exit");
  let log = "";
  await new Promise<void>((resolve, reject) => {
    sshd.stderr.on("data", (text) => {
      log += text;
      if (log.includes("Server listening")) resolve();
    });
    ended.then(() => reject(new Error(`sshd ended: ${log}`)), reject);
  });
  return {
    async stop(): Promise<void> {
      sshd.kill();
      await ended;
    },
  };
}
