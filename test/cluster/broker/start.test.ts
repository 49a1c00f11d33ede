import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { connect, type NatsConnection } from "nats";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { type Broker, type BrokerOptions, startBroker } from "../../../cluster/broker/start.js";
import { InputError, RunError } from "../../../src/errors.js";
import { commandLineOf, isAlive, watchdogOf } from "../../support/processes.js";
import { scratchFolder } from "../../support/scratch.js";
import { fakeServer } from "./fake-server.js";

afterEach(() => vi.unstubAllEnvs());

async function start(options: BrokerOptions = {}): Promise<Broker> {
  const broker = await startBroker({ port: 0, store: scratchFolder(), ...options });
  onTestFinished(broker.stop);
  return broker;
}

async function dial({ port }: Broker, token?: string): Promise<NatsConnection> {
  const client = await connect({ servers: `127.0.0.1:${port}`, token, reconnect: false });
  onTestFinished(() => client.close());
  return client;
}

async function expectFailure(options: BrokerOptions, kind: typeof InputError | typeof RunError, text: RegExp) {
  const error = await start(options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(kind);
  expect(error.message).toMatch(text);
  expect(error.message).not.toContain("\n");
}

test("a broker listens on loopback without a token, and what JetStream holds outlives it", async () => {
  const store = scratchFolder();
  const first = await start({ store });
  expect(first).toMatchObject({ url: `nats://127.0.0.1:${first.port}`, token: undefined });
  expect(commandLineOf(first.pid)).toMatch(/^\S*nats-server --config/);
  await (await (await dial(first)).jetstream().views.kv("runs")).put("best", "42");
  await first.stop();

  const bucket = await (await dial(await start({ store }))).jetstream().views.kv("runs");
  expect((await bucket.get("best"))?.string()).toBe("42");
});

test("stop ends the server and its watchdog, and may be called twice", async () => {
  const broker = await start();
  const watchdog = watchdogOf(process.pid, broker.pid) as number;
  expect(isAlive(watchdog)).toBe(true);
  await Promise.all([broker.stop(), broker.stop()]);
  expect(isAlive(broker.pid)).toBe(false);
  await expect.poll(() => isAlive(watchdog)).toBe(false);
});

test("stop kills a server that does not answer", async () => {
  const broker = await start();
  process.kill(broker.pid, "SIGSTOP");
  await broker.stop();
  expect((await broker.exited).signal).toBe("SIGKILL");
});

test("a token is demanded of clients, and is in no command line and no file", async () => {
  const [store, token] = [scratchFolder(), "open-sesame"];
  const broker = await start({ store, token });
  await expect(dial(broker)).rejects.toThrow(/authorization/i);
  await expect(dial(broker, "wrong")).rejects.toThrow(/authorization/i);
  await dial(broker, token);
  expect(commandLineOf(broker.pid)).not.toContain(token);
  expect(readdirSync(store).sort()).toEqual(["claims", "jetstream", "server.log"]);
  expect(readFileSync(join(store, "server.log"), "utf8")).not.toContain(token);
});

test.each(['a" }\nport: 1 #', "$HOME", "back\\slash\\", "1234", "it's île 🏝"])(
  "%j stays text as a token and as a store",
  async (text) => {
    const store = join(scratchFolder(), text);
    await dial(await start({ store, token: text }), text);
    expect(existsSync(join(store, "jetstream"))).toBe(true);
  },
);

test("only its owner can read the configuration file", async () => {
  vi.stubEnv("ATOLL_NATS_SERVER", fakeServer('ls -l "$2"; exit 1'));
  const store = scratchFolder();
  writeFileSync(join(store, "server.conf"), "", { mode: 0o644 });
  await expectFailure({ store, token: "secret" }, RunError, /-rw-------/);
  expect(existsSync(join(store, "server.conf"))).toBe(false);
});

test("a port in use is named, and the store is then free for another try", async () => {
  const { port } = await start();
  const store = scratchFolder();
  await expectFailure({ port, store }, RunError, new RegExp(`^port ${port} on 127.0.0.1 is in use`));
  await start({ store });
});

test.each([-1, 65536, 1.5, Number.NaN])("port %d is bad input", (port) =>
  expectFailure({ port }, InputError, /^port is .*, but must be a whole number/),
);

test("an address that the server cannot bind is bad input", async () => {
  vi.stubEnv("ATOLL_NATS_SERVER", fakeServer('echo "[FTL] Error listening on port: cannot assign requested address"'));
  await expectFailure({}, InputError, /^host is "127.0.0.1", but must be/);
});

test("a store that cannot be written is bad input", async () => {
  const file = join(scratchFolder(), "file");
  writeFileSync(file, "");
  await expectFailure({ store: join(file, "store") }, InputError, /^store is .* can write to \(ENOTDIR\)/);
  await expectFailure({ store: "" }, InputError, /^store is ""/);
});

test("of brokers that start at once on one store, exactly one gets it", async () => {
  const store = scratchFolder();
  const outcomes = await Promise.allSettled([start({ store }), start({ store }), start({ store })]);
  const refusals = outcomes.filter((outcome) => outcome.status === "rejected").map(({ reason }) => String(reason));
  expect(refusals).toEqual(Array(2).fill(expect.stringMatching(/^RunError: .* is in use by another broker/)));
});

test.runIf(process.platform === "linux")("a claim does not pass to a later process with the same id", async () => {
  const store = scratchFolder();
  await (await start({ store })).stop();
  writeFileSync(join(store, "claims", `${process.pid}_1_old`), "");
  await start({ store });
});

test("a server that dies at start is reported with its last words", async () => {
  vi.stubEnv("ATOLL_NATS_SERVER", fakeServer('echo "starting"; echo "out of luck" >&2; exit 3'));
  await expectFailure({}, RunError, /^nats-server exited with status 3 as it started: out of luck$/);
});

test("giving up on a slow start ends the server", async () => {
  vi.stubEnv("ATOLL_NATS_SERVER", fakeServer("echo $$; exec sleep 60"));
  const [store, giveUp] = [scratchFolder(), new AbortController()];
  const starting = start({ store, signal: giveUp.signal });
  const logged = (): number => Number(readFileSync(join(store, "server.log"), "utf8"));
  await expect.poll(logged, { timeout: 20_000 }).toBeGreaterThan(0);
  giveUp.abort();
  await expect(starting).rejects.toThrow(/abort/);
  expect(isAlive(logged())).toBe(false);
});
