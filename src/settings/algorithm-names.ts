export const ALGORITHMS = ["ga", "auto", "de", "cmaes"] as const;
export type Algorithm = (typeof ALGORITHMS)[number];
