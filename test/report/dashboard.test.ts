import { once } from "node:events";
import { request } from "node:http";
import { expect, test } from "vitest";
import { atoll, ownCluster, PATIENTLY, startAtoll } from "../support/atoll.js";
import { browserTest, card, lineIn, openPage, rowsOf } from "../support/browser.js";
import { problemFile } from "../support/scratch.js";

const SLOW = `{
  genome: { type: "real", length: 2, lower: -5, upper: 5 },
  fitness: ([a, b]) => new Promise((done) => setTimeout(done, 4, -a * a - b * b)),
  settings: { islands: 4, population: 16, generations: 1e6, migrationInterval: 2 },
}`;

async function startDashboard(flags: string[], port = "0") {
  const command = startAtoll(["dashboard", "--port", port, ...flags]);
  await command.says("Ctrl-C ends it");
  await expect.poll(() => command.output.stdout, PATIENTLY).toContain("\n");
  return { command, url: command.output.stdout.trim() };
}

browserTest("the dashboard follows a cluster's run through a killed node and a restart of the broker", async () => {
  const cluster = await ownCluster([1]);
  const server = ["--server", cluster.server];
  await atoll(["run", problemFile(SLOW), "--name", "live", "--mode", "islands", "--detach", ...server]);
  const name = "<img src=data:, onerror=alert(1)>";
  const doomed = startAtoll(["node", "--workers", "1", "--name", name, ...server]);
  const { url } = await startDashboard(server);
  const { page, faults, requests } = await openPage(url);
  const homes = async () => [...new Set((await rowsOf(card(page, "Islands"))).map(([, node]) => node))].sort();
  const reach = async () => (await lineIn(card(page, "Best score of each island"), "island 0")).at(-1)?.[0] ?? 0;
  const events = () => card(page, "Events").textContent();
  await expect.poll(homes, PATIENTLY).toEqual([name, "a"]);
  expect(await card(page, "Ring").locator('[aria-description="islands"] path').count()).toBe(4);

  await doomed.kill();
  await expect.poll(() => rowsOf(card(page, "Nodes")), PATIENTLY).toContainEqual([name, "lost", "1", "–", ""]);
  const reached = await reach();
  await expect.poll(events, PATIENTLY).toContain("Run live recovered: its islands are now on a.");
  await expect.poll(homes, PATIENTLY).toEqual(["a"]);
  await expect.poll(reach, PATIENTLY).toBeGreaterThan(reached + 1);

  await cluster.killBroker();
  await page.getByText("This is the last that was known").waitFor();
  await cluster.restartBroker();
  await expect.poll(events, PATIENTLY).toContain("The server is back.");
  expect(await events()).not.toContain("Node a was lost");
  expect(await page.locator("img").count()).toBe(0);
  expect(faults).toEqual([]);
  expect(requests.filter((asked) => !asked.startsWith(url))).toEqual([]);
});

browserTest("the page reconnects by itself when the dashboard is started again", async () => {
  const { command, url } = await startDashboard([]);
  const { page } = await openPage(url);
  const state = () => page.getByRole("status").textContent();
  await expect.poll(state, PATIENTLY).toBe("live");
  expect(await command.kill("SIGTERM")).toMatchObject({ status: 0 });
  await expect.poll(state, PATIENTLY).toBe("reconnecting");
  await startDashboard([], new URL(url).port);
  await expect.poll(state, PATIENTLY).toBe("live");
});

test("the dashboard is read-only, answers only as localhost, and refuses a port that is in use", async () => {
  const { url } = await startDashboard([]);
  const { hostname, port } = new URL(url);
  const ask = async (path: string, options = {}) =>
    (await once(request(url + path, options).end(), "response"))[0].resume();
  expect(hostname).toBe("127.0.0.1");
  expect((await ask("")).headers["content-security-policy"]).toMatch(/^default-src 'none'; script-src 'sha256-/);
  expect((await ask("page.json?run=none")).statusCode).toBe(200);
  expect((await ask("page.json", { headers: { host: `localhost.example:${port}` } })).statusCode).toBe(403);
  expect((await ask("page.json", { method: "POST" })).statusCode).toBe(405);
  expect((await ask("package.json")).statusCode).toBe(404);
  expect(await atoll(["dashboard", "--port", port])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("is in use"),
  });
});
