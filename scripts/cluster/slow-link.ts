// npm run slow-link [-- MBIT] runs a population of 8 MB on a node behind a slow link, and compares the time with what its bytes need.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { run } from "atoll-ga/cluster";
import { startBroker } from "../../cluster/broker/start.js";
import { spawnAtoll } from "../../test/support/atoll.js";
import { slowLink } from "../../test/support/slow-link.js";
import { verdict } from "../bench/measure.js";

const bitsPerSecond = 1e6 * Number(process.argv[2] ?? 10);
const folder = mkdtempSync(join(tmpdir(), "atoll-slow-link-"));
const file = join(folder, "problem.js");
const genome = '{ type: "real", length: 1000, lower: -1, upper: 1 }';
writeFileSync(
  file,
  `export default { genome: ${genome}, fitness: (x) => x.reduce((sum, gene) => sum - gene * gene, 0) };`,
);
const broker = await startBroker({ port: 0, store: join(folder, "broker") });
const link = await slowLink(broker.url, bitsPerSecond);
const node = spawnAtoll(["node", "--server", link.url, "--workers", "2"], { cwd: folder });
try {
  await node.says('"msg":"ready"');
  const began = performance.now();
  await run(file, { server: broker.url, seed: 1, population: 1000, generations: 3, history: "off" });
  const seconds = (performance.now() - began) / 1000;
  const needed = (8 * (link.up.bytes + link.down.bytes)) / bitsPerSecond;
  const supervisors = node.output.stderr.match(/"supervising a run"/g)?.length;
  console.log(`${(link.up.bytes / 1e6).toFixed(1)} MB went up and ${(link.down.bytes / 1e6).toFixed(1)} MB down.`);
  console.log(`The run took ${seconds.toFixed(1)} s, and those bytes ${needed.toFixed(1)} s.`);
  console.log(`At most three times as long: ${verdict(seconds <= 3 * needed)}`);
  console.log(`It had ${supervisors} supervisor(s), and so kept its lease: ${verdict(supervisors === 1)}`);
} finally {
  await node.kill();
  link.close();
  await broker.stop();
  rmSync(folder, { recursive: true, force: true });
}
