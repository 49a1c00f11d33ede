import { badValue, InputError, oneOf, show } from "../errors.js";
import type { GenomeType } from "../genome/genome.js";
import { isRecord, refuseUnknownFields, wholeNumber } from "../validation/checks.js";

const METHODS = ["l-bfgs-b", "nelder-mead", "bfgs", "conjugate-gradient", "hooke-jeeves", "improve"] as const;

export interface LocalSearch {
  /** The method "improve" is the problem's own function. */
  method: (typeof METHODS)[number];
  /** Each generation has a local search with this probability. */
  probability: number;
  /** The pressure favours the better individuals: at 0 not at all, and at 1 the best alone. */
  pressure: number;
  maxIterations: number;
}

export type LocalSearchChoice = boolean | null | LocalSearch["method"] | Partial<LocalSearch>;

const FIELD = "settings.localSearch";
const OTHER_NAMES = { poptim: "probability", pressel: "pressure", maxit: "maxIterations", control: "maxIterations" };

/** Fills in the defaults, and checks the method against the problem. */
export function checkLocalSearch(choice: unknown, type: GenomeType, hasImprove: boolean): LocalSearch | null {
  if (choice === undefined || choice === null || choice === false) return null;
  const given = isRecord(choice) ? choice : choice === true ? {} : { method: choice };
  refuseUnknownFields(FIELD, given, ["method", "probability", "pressure", "maxIterations"], OTHER_NAMES);
  const {
    method: named = hasImprove ? "improve" : "l-bfgs-b",
    probability = 0.05,
    pressure = 0.5,
    maxIterations = 100,
  } = given;
  const method = METHODS.find((name) => typeof named === "string" && name === named.toLowerCase());
  if (!method) throw badValue(isRecord(choice) ? `${FIELD}.method` : FIELD, named, oneOf(METHODS));
  if (method === "improve" ? !hasImprove : type !== "real" && type !== "mixed") {
    const need = method === "improve" ? "" : `the built-in methods need real genes, so for ${type} genomes `;
    throw new InputError(
      `${FIELD} is ${show(choice)}, but ${need}it must use an improve function of the problem's own`,
    );
  }
  return {
    method,
    probability: share("probability", probability),
    pressure: share("pressure", pressure),
    maxIterations: wholeNumber(`${FIELD}.maxIterations`, maxIterations, 1, 1e9),
  };
}

function share(name: string, value: unknown): number {
  if (typeof value === "number" && value >= 0 && value <= 1) return value + 0;
  throw badValue(`${FIELD}.${name}`, value, "between 0 and 1");
}
