import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { history, run } from "atoll-ga/cluster";
import { connect, nkeys } from "nats";
import { expect, onTestFinished, test } from "vitest";
import { startBroker } from "../../../cluster/broker/start.js";
import { encode } from "../../../cluster/transport/wire.js";
import { repeatable } from "../../src/problems.js";
import { atoll, fromRoot, ownCluster, PATIENTLY, startAtoll } from "../../support/atoll.js";
import { GATED, gateIn, undisturbed } from "../../support/gated.js";
import { commandLineOf } from "../../support/processes.js";
import { scratchFolder } from "../../support/scratch.js";
import { ownServer } from "../../support/server.js";

async function freePorts(count: number): Promise<number[]> {
  const holders = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(holders.map((holder) => once(holder, "listening")));
  const ports = holders.map((holder) => (holder.address() as AddressInfo).port);
  await Promise.all(holders.map((holder) => once(holder.close(), "close")));
  return ports;
}

async function nodeOn(...flags: string[]) {
  const node = startAtoll(["node", "--workers", "1", ...flags]);
  await node.says('"msg":"ready"');
  return node;
}

// The node and the client reach the three through a fourth, which has no JetStream of its own.
test("a run on three servers survives the loss of the one that leads its records", { timeout: 150_000 }, async () => {
  const ports = await freePorts(4);
  const routes = ports.map((port) => `"nats://127.0.0.1:${port}"`).join();
  const servers = await Promise.all(
    ports.map((port, i) =>
      ownServer(
        `server_name: s${i}\ncluster { name: c, listen: "127.0.0.1:${port}", routes: [${routes}] }`,
        -1,
        i < 3 && "",
      ),
    ),
  );
  await expect.poll(() => servers.map(({ seen }) => seen.log).join(), PATIENTLY).toMatch(/metadata leader/);
  const server = servers[3].url;
  await nodeOn("--server", server);
  const gate = gateIn(scratchFolder({ gate: "" }));
  let generation = 0;
  const result = run(GATED, {
    server,
    params: gate.params,
    onProgress: (progress) => (generation = progress.generation),
  });
  await Promise.race([result, expect.poll(() => generation, PATIENTLY).toBeGreaterThan(2)]);

  const connection = await connect({ servers: servers[0].url });
  const { config, cluster } = await (await connection.jetstreamManager()).streams.info("ATOLL_RECORDS");
  await connection.close();
  expect(config.num_replicas).toBe(3);
  await servers[Number(cluster?.leader?.slice(1))].kill();
  gate.open();
  expect(repeatable(await result)).toStrictEqual(await undisturbed());
});

test.runIf(spawnSync("openssl", ["version"]).status === 0)(
  "TLS works with the authority's file, and says so without",
  async () => {
    const folder = scratchFolder();
    const [key, cert] = [join(folder, "key.pem"), join(folder, "cert.pem")];
    const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost,IP:127.0.0.1"];
    execFileSync(
      "openssl",
      ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", cert, ...subject],
      { stdio: "ignore" },
    );
    const { url } = await ownServer(`tls { cert_file: "${cert}", key_file: "${key}" }`);
    await nodeOn("--server", url, "--tls-ca", cert);
    expect((await run(GATED, { server: url, tlsCa: cert, generations: 3 })).generations).toBe(3);
    expect(await atoll(["runs", "--server", url])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--tls-ca"),
    });
  },
);

test("a credentials file works", async () => {
  const [operator, system, account, user] = [
    nkeys.createOperator(),
    nkeys.createAccount(),
    nkeys.createAccount(),
    nkeys.createUser(),
  ];
  const base64 = (data: string | Uint8Array): string => Buffer.from(data).toString("base64url");
  const jwt = (issuer: typeof user, subject: typeof user, nats: object): string => {
    const claims = { iss: issuer.getPublicKey(), sub: subject.getPublicKey(), nats: { ...nats, version: 2 } };
    const signed = `${base64('{"typ":"JWT","alg":"ed25519-nkey"}')}.${base64(JSON.stringify(claims))}`;
    return `${signed}.${base64(issuer.sign(Buffer.from(signed)))}`;
  };
  const open = { subs: -1, data: -1, payload: -1 };
  const limits = { ...open, conn: -1, imports: -1, exports: -1, wildcards: true };
  const storage = { disk_storage: -1, mem_storage: -1, streams: -1, consumer: -1 };
  const accounts = [
    `${system.getPublicKey()}: "${jwt(operator, system, { type: "account", limits })}"`,
    `${account.getPublicKey()}: "${jwt(operator, account, { type: "account", limits: { ...limits, ...storage } })}"`,
  ];
  const { url } = await ownServer(
    `operator: "${jwt(operator, operator, { type: "operator" })}"\nsystem_account: ${system.getPublicKey()}\n` +
      `resolver: MEMORY\nresolver_preload: { ${accounts.join("\n")} }`,
  );
  const block = (name: string, text: string): string => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n`;
  const text =
    block("NATS USER JWT", jwt(account, user, { type: "user", ...open })) +
    block("USER NKEY SEED", Buffer.from(user.getSeed()).toString());
  const creds = join(scratchFolder({ "user.creds": text }), "user.creds");
  await nodeOn("--server", url, "--creds", creds);
  expect((await run(GATED, { server: url, creds, generations: 3 })).generations).toBe(3);
});

test("a token shows in no process list, log, result or stored run", async () => {
  const token = "open-sesame-4711";
  const { server, store } = await ownCluster([], token);
  const node = await nodeOn("--server", server.replace("//", `//${token}@`));
  const { stdout, stderr } = await atoll([
    "run",
    GATED,
    "--generations",
    "3",
    "--server",
    server,
    "--token",
    token,
    "--json",
  ]);
  expect(JSON.parse(stdout).generations).toBe(3);
  expect(
    [stdout, stderr, node.output.stderr, commandLineOf(node.pid), readFileSync(join(store, "server.log"))].join(),
  ).not.toContain(token);
  expect(spawnSync("grep", ["-rq", token, store]).status).toBe(1);
});

test("a node of an incompatible version is refused by name", async () => {
  const { server } = await ownCluster([]);
  const connection = await connect({ servers: server });
  onTestFinished(() => connection.close());
  const node = { id: "x", name: "old-box", workers: 4 };
  const presence = encode({ type: "presence", node, state: "here", protocol: 0, version: "0.0.1", runs: [], load: 0 });
  connection.subscribe("atoll._nodes", { callback: () => connection.publish("atoll._presence", presence) });
  await connection.flush();
  await expect(run(GATED, { server })).rejects.toThrow(
    "node old-box is refused, because its atoll 0.0.1 cannot work with",
  );
});

test("a full store fails the run with that reason, and keeps the last good checkpoint", async () => {
  const { url } = await ownServer("", -1, "max_file_store: 300KB");
  await nodeOn("--server", url);
  const cwd = scratchFolder();
  const first = await atoll(["run", GATED, "--name", "r", "--generations", "20", "--server", url], { cwd });
  expect(first.status).toBe(0);
  const second = await atoll(["resume", "r", "--generations", "3000", "--server", url], { cwd });
  expect(second).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/store .* is full.*What was stored is kept/),
  });
});

test("a user with only the permissions that the manual lists can serve, run, list and remove", async () => {
  const row = /^\| Permissions \|(.*), and to subscribe(.*)$/m.exec(
    readFileSync(fromRoot("docs/reference/cluster.md"), "utf8"),
  );
  const [publish, subscribe] = row.slice(1).map((text) => JSON.stringify(text.match(/[\w$.-]+\.>/g)));
  const user = `{ user: ada, password: b, permissions: { publish: ${publish}, subscribe: ${subscribe} } }`;
  const { url, seen } = await ownServer(`authorization { users: [${user}] }`);
  const server = url.replace("//", "//ada:b@");
  await nodeOn("--server", server);
  // A population of this size travels in parts.
  const settings = { generations: 3, population: 4000, history: "all" };
  const { evaluations } = await run(GATED, { ...settings, server, name: "r" });
  let rows = 0;
  for await (const _ of history("r", { server })) rows++;
  expect(rows).toBe(evaluations);
  expect(await atoll(["remove", "r", "--server", server])).toMatchObject({ status: 0 });
  expect(seen.log).not.toMatch(/violation/i);
});

/** Mounts a small disk that only its own process sees, and gives the path through which others reach it. */
async function smallDisk(): Promise<string> {
  const folder = scratchFolder();
  const holder = spawn("unshare", ["-Urm", "sh", "-c", 'mount -t tmpfs -o size=4m tmpfs "$0" && echo && cat', folder]);
  onTestFinished(() => void holder.stdin.end());
  await once(holder.stdout, "data");
  return `/proc/${holder.pid}/root${folder}`;
}

const mayMount = spawnSync("unshare", ["-Urm", "mount", "-t", "tmpfs", "tmpfs", tmpdir()]).status === 0;

test.runIf(mayMount)("a broker's full disk is named, and the run goes on once there is room", async () => {
  const disk = await smallDisk();
  let broker = await startBroker({ port: 0, store: join(disk, "broker") });
  onTestFinished(() => broker.stop());
  await nodeOn("--server", broker.url);
  const gate = gateIn(scratchFolder({ gate: "" }));
  const notices = [];
  let generation = 0;
  const result = run(GATED, {
    server: broker.url,
    params: gate.params,
    onProgress: (progress) => (generation = progress.generation),
    onNotice: (text) => notices.push(text),
  });
  await expect.poll(() => generation, PATIENTLY).toBeGreaterThan(0);
  expect(() => writeFileSync(join(disk, "ballast"), Buffer.alloc(5e6))).toThrow("ENOSPC");
  await expect.poll(() => notices.join(), PATIENTLY).toMatch(/disk/);
  rmSync(join(disk, "ballast"));
  await broker.stop();
  broker = await startBroker({ port: broker.port, store: join(disk, "broker") });
  gate.open();
  expect(repeatable(await result)).toStrictEqual(await undisturbed());
  expect(notices.join()).not.toMatch(/No node is left/);
});
