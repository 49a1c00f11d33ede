import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Many tests mostly wait, for a lease or a heartbeat.
    maxWorkers: 3,
    // A process and a fresh import for each of a hundred files would take a fifth of the time.
    isolate: false,
    // The built package runs as users get it, untouched by the test runner's transforms.
    server: { deps: { external: [/\/dist\//] } },
  },
});
