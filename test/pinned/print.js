// Prints what each pinned case gives with the built library, in the form of results.json.
import { optimize } from "../../dist/index.js";
import { CASES, pinOf } from "./cases.js";
import { problemFor } from "./problem.js";

const pins = {};
for (const [name, { params, settings }] of Object.entries(CASES)) {
  pins[name] = pinOf(await optimize(problemFor(params), settings));
}
console.log(JSON.stringify(pins, null, 2));
