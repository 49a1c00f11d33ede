// Vitest runs this before each test file, so that every property test draws the same inputs each time.
import fc from "fast-check";

// ATOLL_TEST_SEED gives other inputs, for a search for faults.
fc.configureGlobal({ seed: Number(process.env.ATOLL_TEST_SEED ?? 1) });
