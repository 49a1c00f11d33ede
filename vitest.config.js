import { spawnSync } from "node:child_process";
import { delimiter, dirname } from "node:path";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** These files each get a process, because the first mocks a module of Node's and the others close their browser. */
const APART = ["test/cluster/broker/address.test.ts", "test/report/**/*.test.ts"];

/** A version manager's `python3` is a script that takes longer than the programs that tests start hundreds of times. */
const python = spawnSync("python3", ["-c", "import sys; print(sys.executable)"], { encoding: "utf8" }).stdout?.trim();
const PATH = [...(python ? [dirname(python)] : []), process.env.PATH].join(delimiter);

/** These files start processes and wait for them. If one of them came last, the cores would be idle meanwhile. */
const WAITING = /\/test\/(cluster|cli|docs)/;

class WaitingFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ project, moduleId }) => (project.name === "apart" ? 0 : WAITING.test(moduleId) ? 1 : 2);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Many tests mostly wait, for a lease or a heartbeat.
    maxWorkers: 4,
    sequence: { sequencer: WaitingFirst },
    unstubEnvs: true,
    // Extra authorities triple the time that each Node takes to start, and the tests reach only servers of their own.
    env: { PATH, NODE_EXTRA_CA_CERTS: "" },
    setupFiles: ["test/support/seed-properties.ts"],
    // The built package runs as users get it, untouched by the test runner's transforms.
    server: { deps: { external: [/\/dist\//] } },
    projects: [
      // A process and a fresh import for each of a hundred files would take a fifth of the time.
      { extends: true, test: { name: "together", include: ["test/**/*.test.ts"], exclude: APART, isolate: false } },
      { extends: true, test: { name: "apart", include: APART } },
    ],
  },
});
