import { bfgs } from "./bfgs.js";
import { conjugateGradient } from "./conjugate-gradient.js";
import { hookeJeeves } from "./hooke-jeeves.js";
import { lBfgsB } from "./l-bfgs-b.js";
import { nelderMead } from "./nelder-mead.js";
import type { LocalMethod } from "./objective.js";

export const LOCAL_METHODS: Record<
  "l-bfgs-b" | "nelder-mead" | "bfgs" | "conjugate-gradient" | "hooke-jeeves",
  LocalMethod
> = {
  "l-bfgs-b": lBfgsB,
  "nelder-mead": nelderMead,
  bfgs,
  "conjugate-gradient": conjugateGradient,
  "hooke-jeeves": hookeJeeves,
};
