import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const BRIDGE_ADDRESS = "10.77.0.1";
const INSIDE = "--inside";

export interface NamespacedHost {
  address: string;
  /** Put before a command to run it on this host. */
  enter: string[];
  /** Drops every packet, as a pulled cable does: nobody is told. */
  cutOff(): void;
  heal(): void;
}

/**
 * Runs this script again with a network, mounts and processes of its own, and there calls `act` with a scratch folder.
 * The machine's own network is never touched, and when the script ends, however it does, the kernel ends all in it.
 */
export async function inIsolation(act: (folder: string) => Promise<void>): Promise<never> {
  if (process.pid === 1 && process.argv[2] === INSIDE) {
    execFileSync("mount", ["-t", "tmpfs", "-o", "mode=755", "tmpfs", "/run"]);
    await act(tmpdir());
    process.exit();
  }
  if (process.platform !== "linux" || process.getuid?.() !== 0) {
    console.error("This needs Linux and root, with iproute2, nftables and OpenSSH's server and client.");
    process.exit(2);
  }
  const folder = mkdtempSync(join(tmpdir(), "atoll-hosts-"));
  const flags = ["--net", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"];
  const child = spawn("unshare", [...flags, process.execPath, ...process.execArgv, process.argv[1], INSIDE], {
    stdio: "inherit",
    env: { ...process.env, TMPDIR: folder, PATH: `${process.env.PATH}:/usr/sbin:/sbin` },
  });
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => child.kill("SIGKILL"));
  const [status] = await once(child, "exit").finally(() => rmSync(folder, { recursive: true, maxRetries: 5 }));
  process.exit(status ?? 130);
}

function ip(words: string): void {
  execFileSync("ip", words.split(" "));
}

/** Network namespaces on one bridge. Call it only within `inIsolation`. */
export function buildHosts(count: number): NamespacedHost[] {
  ip("link set lo up");
  ip("link add lagoon type bridge");
  ip(`address add ${BRIDGE_ADDRESS}/24 dev lagoon`);
  ip("link set lagoon up");
  return Array.from({ length: count }, (_, i) => {
    const [name, address] = [`host${i + 1}`, `10.77.0.${11 + i}`];
    ip(`netns add ${name}`);
    ip(`link add ${name} type veth peer name eth0 netns ${name}`);
    ip(`link set ${name} master lagoon up`);
    ip(`-n ${name} address add ${address}/24 dev eth0`);
    for (const device of ["lo", "eth0"]) ip(`-n ${name} link set ${device} up`);
    const nft = (input: string): void => void execFileSync("ip", ["netns", "exec", name, "nft", input]);
    const chain = (hook: string): string => `chain ${hook} { type filter hook ${hook} priority 0; policy drop; };`;
    return {
      address,
      enter: ["ip", "netns", "exec", name],
      cutOff: () => nft(`table inet cut { ${chain("input")} ${chain("output")} }`),
      heal: () => nft("delete table inet cut"),
    };
  });
}
