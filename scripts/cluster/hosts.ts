// npm run hosts: launches nodes on four hosts through sshd, and cuts the supervisor's host off in mid-run.
import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { optimize } from "atoll-ga";
import { loadProblem, type Progress, run } from "atoll-ga/cluster";
import { type Broker, startBroker } from "../../cluster/broker/start.js";
import type { HostReport } from "../../cluster/launch/launch.js";
import { fromRoot, verdict } from "../bench/measure.js";
import { BRIDGE_ADDRESS, buildHosts, inIsolation, type NamespacedHost } from "./namespaces.js";
import { sameResult } from "./same-result.js";
import { makeSshConfig, startSshd } from "./sshd.js";

const PROBLEM = fromRoot("scripts/cluster/slow-rastrigin.ts");
const SETTINGS = { seed: 1, islands: 8, generations: 500 };
const HOSTS = 4;
const PATIENCE_MS = 90_000;

function claim(text: string, holds: boolean): void {
  console.log(`${text}: ${verdict(holds)}`);
}

/** The seconds until the condition holds. */
async function until(what: string, holds: () => boolean): Promise<string> {
  const began = performance.now();
  while (!holds()) {
    if (performance.now() - began > PATIENCE_MS) throw new Error(`waited in vain until ${what}`);
    await sleep(20);
  }
  return ((performance.now() - began) / 1000).toFixed(1);
}

async function survivePartition({ url, token }: Broker, hosts: NamespacedHost[], logs: string[]): Promise<void> {
  const expected = await optimize(await loadProblem(PROBLEM), SETTINGS);
  let now: Pick<Progress, "generation" | "nodes"> = { generation: 0, nodes: 0 };
  const disturb = async (): Promise<void> => {
    await until("the run is under way", () => now.nodes === HOSTS && now.generation >= 50);
    const host = hosts[logs.findIndex((log) => readFileSync(log, "utf8").includes("supervising a run"))];
    const { generation } = now;
    host.cutOff();
    console.log(`Cut off ${host.address}, the supervisor's host, at generation ${generation}.`);
    const resumed = await until("the others take over", () => now.nodes === HOSTS - 1);
    const passed = await until("they go further", () => now.generation > generation + 10);
    console.log(`The others had its islands after ${resumed} s, and were past that point ${passed} s later.`);
    host.heal();
    console.log(`Healed it, and it had islands again after ${await until("it is back", () => now.nodes === HOSTS)} s.`);
  };
  const placement = { server: url, token, minNodes: HOSTS, mode: "islands" } as const;
  const [result] = await Promise.all([
    run(PROBLEM, { ...SETTINGS, ...placement, params: { ms: 2 }, onProgress: (progress) => (now = progress) }),
    disturb(),
  ]);
  claim("The result is that of optimize()", sameResult(result, expected));
}

await inIsolation(async (folder) => {
  const hosts = buildHosts(HOSTS);
  const sshConfig = makeSshConfig(folder);
  for (const { address, enter } of hosts) await startSshd(folder, `${address}:22`, join(folder, address), enter);
  const broker = await startBroker({ host: BRIDGE_ADDRESS, port: 0, store: join(folder, "broker") });
  const file = join(folder, "hosts.txt");
  writeFileSync(file, hosts.map(({ address }) => `${address} workers=1\n`).join(""));

  const launch = (...flags: string[]): Promise<HostReport[]> =>
    new Promise((resolve, reject) => {
      const args = [fromRoot("bin/atoll.js"), "launch", "--hosts", file, "--ssh-config", sshConfig, "--json", ...flags];
      const env = { ...process.env, ATOLL_SERVER: broker.url, ATOLL_TOKEN: broker.token };
      execFile(process.execPath, args, { env }, (error, stdout) =>
        stdout ? resolve(JSON.parse(stdout)) : reject(error),
      );
    });
  const all = (reports: HostReport[], wanted: string): boolean => {
    const others = reports.filter((report) => (report.state === "failed" ? report.cause : report.state) !== wanted);
    for (const report of others) console.log(report);
    return others.length === 0;
  };

  claim("A loopback server is refused", all(await launch("--server", `127.0.0.1:${broker.port}`), "loopback"));
  const began = performance.now();
  const started = await launch();
  claim(`${HOSTS} nodes start, in ${((performance.now() - began) / 1000).toFixed(1)} s`, all(started, "started"));
  claim("A second launch leaves them alone", all(await launch(), "running"));
  const logs = started.flatMap((report) => ("log" in report ? [report.log] : []));
  await survivePartition(broker, hosts, logs);
  claim("--down stops them", all(await launch("--down"), "stopped"));
  claim("No log holds the token", !logs.some((log) => readFileSync(log, "utf8").includes(broker.token as string)));
  await broker.stop();
});
