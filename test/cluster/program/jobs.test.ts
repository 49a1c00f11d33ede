import { rmSync, writeFileSync } from "node:fs";
import { optimize } from "atoll-ga";
import { expect, test, vi } from "vitest";
import { ownCluster, PATIENTLY, startAtoll } from "../../support/atoll.js";
import { GENE, shellProblem } from "./programs.js";

const genome = { type: "integer", length: 1, lower: 0, upper: 1e9 } as const;
const settings = { seed: 1, population: 12, generations: 1, cache: true };

/** Every fourth call waits for as long as the gate is there, and notes its process as a negative number. */
const GATED = `read line; ${GENE}; echo $x >>"$1"
  if [ -e "$1.gate" ] && [ $(($(grep -cv -- - "$1") % 4)) = 0 ]; then echo -$$ >>"$1"; sleep 60; fi; echo $x`;

test("jobs that end by SIGTERM to a node and its programs add up, and no killed program fails a score", async () => {
  const cluster = await ownCluster([1]);
  const { file, log, notes } = shellProblem(GATED, { genome, settings });
  const waiting = () => notes().filter((note) => note.startsWith("-"));
  writeFileSync(`${log}.gate`, "");
  const running = startAtoll(["run", file, "--json", "--server", cluster.server]);
  for (const [job, name] of ["a", "b"].entries()) {
    await vi.waitUntil(() => waiting().length > job, PATIENTLY);
    // The program goes first, so its node cannot yet know that the job is ending.
    process.kill(Number(waiting()[job]), "SIGTERM");
    await cluster.nodes[name].kill("SIGTERM");
    if (name === "b") rmSync(`${log}.gate`);
    await cluster.addNode(1);
  }
  const { best, trace, evaluations } = await optimize({ genome, fitness: ([x]) => x }, settings);
  expect(JSON.parse((await running.ended).stdout)).toMatchObject({ best, trace, evaluations, failures: 0 });
  const calls = notes().filter((note) => !note.startsWith("-"));
  expect(calls.length - new Set(calls).size).toBe(2);
});
