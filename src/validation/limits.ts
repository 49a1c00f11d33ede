export const MAX_GENES = 1_000_000;
export const MAX_POPULATION = 1_000_000;
export const MAX_ISLANDS = 10_000;
/** The population times the genome's length may be this much. Two generations of this many take 1.6 GB. */
export const MAX_TOTAL_GENES = 100_000_000;
export const MAX_MIGRATION_LAG = 1000;
export const MAX_PARALLEL = 100_000;
export const MAX_CONCURRENCY = 10_000;
export const MAX_OBJECTIVES = 20;
/** One evaluation may return this many outputs, whose names and strings may have this many characters together. */
export const MAX_OUTPUTS = 256;
export const MAX_OUTPUT_CHARACTERS = 8000;
