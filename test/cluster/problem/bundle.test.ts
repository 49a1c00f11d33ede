import { rmSync } from "node:fs";
import { join } from "node:path";
import { run } from "atoll-ga/cluster";
import { connect } from "nats";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { type Cluster, fromRoot, startCluster } from "../../support/atoll.js";
import { problemFile, scratchFolder } from "../../support/scratch.js";

const BITS = `genome: { type: "binary", length: 4 }`;

let cluster: Cluster;
beforeAll(async () => {
  cluster = await startCluster([1]);
});
afterAll(() => cluster.stop());

test("a node needs neither the imports, the packages nor the data of a problem", async () => {
  const folder = scratchFolder({
    "problem.ts": `import { decodeBinary } from "atoll-ga"; import scale from "scale"; import { offset } from "./lib/offset.js";
      export default async (input) => {
        const weights = input.table("weights", "./weights.csv").numbers("w");
        const extra = Number(input.text("extra", "./extra.txt")) + input.param("more", 0);
        return { ${BITS}, fitness: (x) => scale(weights[decodeBinary(x) % 3]) + offset + extra };
      };`,
    "lib/offset.ts": "export const offset: number = 0.5;",
    "node_modules/scale/index.js": `const { EOL } = require("os"); module.exports = (x) => 10 * x * Math.sign(EOL.length);`,
    "weights.csv": "w\n1\n7\n3\n",
    "extra.txt": "100\n",
  });
  const onStart = () => rmSync(folder, { recursive: true });
  const result = await run(join(folder, "problem.ts"), { server: cluster.server, params: { more: 1000 }, onStart });
  expect(result.best.fitness).toBe(1170.5);
});

test("what cannot travel fails the run at its start, naming the node and the thing", async () => {
  const folder = scratchFolder({
    "problem.js": `import { readFileSync } from "node:fs"; readFileSync(new URL("./model.bin", import.meta.url));
      export default { ${BITS}, fitness: () => 1 };`,
    "model.bin": "",
  });
  const onStart = () => rmSync(join(folder, "model.bin"));
  await expect(run(join(folder, "problem.js"), { server: cluster.server, onStart })).rejects.toThrow(
    /^on node a, .*model\.bin/,
  );
});

test("a problem that comes out differently on a node is refused", async () => {
  const file = problemFile(
    `{ genome: { type: "real", length: 1, lower: 0, upper: 1 + Math.random() }, fitness: () => 1 }`,
  );
  await expect(run(file, { server: cluster.server })).rejects.toThrow(/on node a, the problem has another genome/);
});

test("a CommonJS problem runs", async () => {
  const folder = scratchFolder({
    "problem.cjs": `module.exports = { ${BITS}, fitness: (x) => x[0] + __dirname.length };`,
  });
  expect((await run(join(folder, "problem.cjs"), { workers: 1 })).best.fitness).toBe(1 + folder.length);
});

test("a node logs and drops malformed messages, and goes on", async () => {
  const connection = await connect({ servers: cluster.server });
  onTestFinished(() => connection.close());
  connection.publish("atoll._nodes", Uint8Array.of(0xc1, 0xff));
  await cluster.nodes.a.says("dropped a malformed message");
  expect((await run(fromRoot("examples/griewank.ts"), { server: cluster.server, generations: 5 })).generations).toBe(5);
  for (const line of cluster.nodes.a.output.stderr.trim().split("\n"))
    expect(JSON.parse(line)).toMatchObject({ node: "a" });
});

test("a setting that is a function must be in the problem file", async () => {
  await expect(run(fromRoot("examples/griewank.ts"), { mutation: (x) => x })).rejects.toThrow(
    "put it in the problem file",
  );
  const file = problemFile(`{ ${BITS}, fitness: (x) => x[0], settings: { mutation: (x) => x.map(() => 1) } }`);
  expect((await run(file, { server: cluster.server })).settings.mutation).toBe("custom");
});
