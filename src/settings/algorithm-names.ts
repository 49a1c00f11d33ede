export const ALGORITHMS = ["ga", "auto", "de", "cmaes", "nsga2"] as const;
export type Algorithm = (typeof ALGORITHMS)[number];
