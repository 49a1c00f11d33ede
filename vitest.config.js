import { defineConfig } from "vitest/config";

/** These files each get a process, because the first mocks a module of Node's and the others close their browser. */
const APART = ["test/cluster/broker/address.test.ts", "test/report/**/*.test.ts"];

export default defineConfig({
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Many tests mostly wait, for a lease or a heartbeat.
    maxWorkers: 4,
    unstubEnvs: true,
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
