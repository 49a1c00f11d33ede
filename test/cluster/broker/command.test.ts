import { spawn } from "node:child_process";
import { once } from "node:events";
import { hostname } from "node:os";
import { connect } from "nats";
import { expect, onTestFinished, test } from "vitest";
import { startBroker } from "../../../cluster/broker/start.js";
import { fromRoot, PATIENTLY } from "../../support/atoll.js";
import { commandLineOf, isAlive, watchdogOf } from "../../support/processes.js";
import { scratchFolder } from "../../support/scratch.js";
import { fakeServer } from "./fake-server.js";

/** Runs the command in a process group of its own, as a shell would. */
function atollBroker(args: string[], env: NodeJS.ProcessEnv = {}) {
  const store = scratchFolder();
  const child = spawn(
    process.execPath,
    [fromRoot("bin/atoll.js"), "broker", "--port", "0", "--store", store, ...args],
    {
      env: { ...process.env, ATOLL_TOKEN: "", ...env },
      detached: true,
    },
  );
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (chunk) => (output.stdout += chunk));
  child.stderr.on("data", (chunk) => (output.stderr += chunk));
  const status = once(child, "close").then(([code]) => code);
  onTestFinished(async () => {
    child.kill();
    await status;
  });
  const printed = async (): Promise<string> => {
    await expect.poll(() => output.stdout, PATIENTLY).toMatch(/\n$/);
    return output.stdout;
  };
  return { pid: child.pid as number, store, output, status, printed };
}

async function serving(...args: string[]) {
  const command = atollBroker(["--json", ...args]);
  return { ...command, server: JSON.parse(await command.printed()) as { url: string; pid: number } };
}

/** This server claims to listen and binds nothing, so that no test opens a port to other machines. */
function pretendServer(): NodeJS.ProcessEnv {
  const body = 'echo "[INF] Listening for client connections on 0.0.0.0:5000"; exec sleep 60';
  return { ATOLL_NATS_SERVER: fakeServer(body) };
}

test("it prints the lines that join a node and start a run", async () => {
  expect(await atollBroker([]).printed()).toMatch(
    /^atoll node --server (nats:\/\/127\.0\.0\.1:\d+)\natoll run problem\.ts --server \1\n$/,
  );
});

test("beyond loopback the lines have this machine's name and the token that it made", async () => {
  const lines = await atollBroker(["--host", "0.0.0.0"], pretendServer()).printed();
  expect(lines).toMatch(/^(ATOLL_TOKEN=\w{48}) atoll node .*\n\1 atoll run .*\n$/);
  expect(lines).toContain(`--server nats://${hostname()}:5000`);
  const json = await atollBroker(["--host", "0.0.0.0", "--json"], pretendServer()).printed();
  expect(Object.keys(JSON.parse(json))).toEqual(["url", "pid", "token"]);
});

test("a token from the flag is neither printed nor left in the process list", async () => {
  const { pid, output } = await serving("--token", "open-sesame");
  expect(output.stdout + output.stderr + commandLineOf(pid)).not.toContain("open-sesame");
});

test("a token from ATOLL_TOKEN is demanded and not printed", async () => {
  const printed = await atollBroker([], { ATOLL_TOKEN: "open-sesame" }).printed();
  expect(printed).not.toContain("open-sesame");
  const servers = /nats:\S+/.exec(printed)?.[0] as string;
  await expect(connect({ servers })).rejects.toThrow(/authorization/i);
  await (await connect({ servers, token: "open-sesame" })).close();
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 0],
])("%s to the process group stops the server and gives status %d", async (signal, expected) => {
  const { pid, server, status, output } = await serving();
  process.kill(-pid, signal);
  expect(await status).toBe(expected);
  expect(isAlive(server.pid)).toBe(false);
  expect(output.stderr).toBe("");
});

test("SIGKILL leaves no server and no watchdog, and the store can be used at once", async () => {
  const { pid, server, store } = await serving();
  const watchdog = watchdogOf(pid, server.pid) as number;
  process.kill(-pid, "SIGKILL");
  await (await startBroker({ port: 0, store })).stop();
  await expect.poll(() => isAlive(server.pid) || isAlive(watchdog), PATIENTLY).toBe(false);
});

test("a watchdog that is killed is replaced by one that does its job", async () => {
  const { pid, server } = await serving();
  const first = watchdogOf(pid, server.pid) as number;
  process.kill(first, "SIGKILL");
  await expect.poll(() => watchdogOf(pid, server.pid) ?? first, PATIENTLY).not.toBe(first);
  await (await connect({ servers: server.url })).close();
  process.kill(pid, "SIGKILL");
  await expect.poll(() => isAlive(server.pid), PATIENTLY).toBe(false);
});

test("when the server dies the status is 1 and the end of its log is shown", async () => {
  const { server, status, output } = await serving();
  process.kill(server.pid, "SIGKILL");
  expect(await status).toBe(1);
  expect(output.stderr).toMatch(/^atoll: nats-server was killed by SIGKILL\. Its log ends:\n.*Listening for client/s);
});

test.each(["abc", "", "0x10"])("--port %j gives status 2 and is shown as typed", async (port) => {
  const { status, output } = atollBroker(["--port", port]);
  expect(await status).toBe(2);
  expect(output.stderr).toContain(`port is "${port}"`);
});

test("--install says so when there is a server, and starts none", async () => {
  const path = fakeServer();
  const { status, output } = atollBroker(["--install"], { ATOLL_NATS_SERVER: path });
  expect(await status).toBe(0);
  expect(output.stdout).toBe(`nats-server is already installed, at ${path}\n`);
});
