// From Node 24 on, V8 takes `**` and `Math.pow` from the system's C library, whose last bit differs from V8's own and
// from one system to the next. A fitness that uses a power would then have another result on each of them.

/** Each sample is a base, an exponent and the power that V8's own routine gives, where the C library gives another. */
const SAMPLES = [
  [1.9, 2.7, 5.657632353894691],
  [1.4, 1.3, 1.5486969618679889],
  [2.9, 3, 24.388999999999996],
  [2.4, -0.6, 0.5913890173021292],
];

/** Says whether this engine computes the user's powers as Node 20 does. */
export function hasUsualPowers(): boolean {
  return SAMPLES.every(([base, exponent, power]) => base ** exponent === power);
}

/** Switches this process back to V8's own routine, where the engine lets it. Says whether powers are now the usual. */
export function useUsualPowers(): boolean {
  if (hasUsualPowers()) return true;
  // The module is looked up and not imported, so that the library still loads in a browser.
  const v8 = globalThis.process?.getBuiltinModule?.("node:v8");
  // V8 prints an error for a flag that it does not know, so the flag is set only where V8 is known to have it.
  if (Number.parseInt(globalThis.process?.versions?.v8, 10) >= 13) v8?.setFlagsFromString("--no-use-std-math-pow");
  return hasUsualPowers();
}
