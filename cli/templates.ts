import { parse } from "node:path";
import { simulatorFiles } from "./simulator-template.js";

const FITNESS_NOTE = `  // The score of one genome. It may be async. NaN or a throw marks a genome that cannot be scored.
  // For a result that repeats, take any randomness from a second argument: context.random().`;

/** Each template has these fields, to which `filesFor` adds the settings. */
const FIELDS: Record<string, string> = {
  real: `  // What to search for: here, two numbers within inclusive bounds.
  genome: { type: "real", lower: [-2, -1], upper: [2, 3], names: ["x", "y"] },
  goal: "minimize",

${FITNESS_NOTE}
  fitness: ([x, y]) => (1 - x) ** 2 + 100 * (y - x * x) ** 2,`,

  integer: `  // What to search for: here, the teeth of four gears.
  genome: { type: "integer", lower: 12, upper: 60, names: ["a", "b", "c", "d"] },
  goal: "minimize",

${FITNESS_NOTE}
  fitness: ([a, b, c, d]) => Math.abs((a * b) / (c * d) - 1 / 6.931),`,

  binary: `  // What to search for: here, which of eight things to pack.
  genome: { type: "binary", length: 8 },
  goal: "maximize",

${FITNESS_NOTE}
  fitness: (x) => [9, 4, 7, 3, 8, 5, 6, 2].reduce((value, worth, i) => value + worth * x[i], 0),

  // Numbers that must be at most 0: the load may not pass 15.
  constraints: (x) => [[6, 2, 5, 1, 7, 3, 4, 2].reduce((load, weight, i) => load + weight * x[i], 0) - 15],`,

  permutation: `  // What to search for: here, the order in which to do six jobs, numbered from 0.
  genome: { type: "permutation", length: 6 },
  goal: "minimize",

${FITNESS_NOTE}
  fitness(order) {
    const minutes = [30, 5, 45, 10, 20, 15];
    // Each job holds up itself and all that come after it.
    return order.reduce((waiting, job, place) => waiting + minutes[job] * (order.length - place), 0);
  },`,

  mixed: `  // What to search for: named fields of different kinds.
  genome: {
    type: "mixed",
    fields: {
      rate: { type: "real", lower: 1e-5, upper: 1, log: true },
      depth: { type: "integer", lower: 1, upper: 12 },
      kernel: { type: "choice", values: ["rbf", "linear"] },
    },
  },
  goal: "minimize",

${FITNESS_NOTE}
  fitness: ({ rate, depth, kernel }) => (Math.log10(rate) + 2) ** 2 + Math.abs(depth - 5) + (kernel === "rbf" ? 0 : 1),`,

  objectives: `  // What to search for: here, the radius and the height of a can, in centimetres.
  genome: { type: "real", lower: [2, 4], upper: [8, 25], names: ["radius", "height"] },

  // One evaluation gives several outputs, by name. It may be async.
  fitness: ([radius, height]) => ({
    metal: 2 * Math.PI * radius * (radius + height),
    volume: Math.PI * radius ** 2 * height,
    slenderness: height / (2 * radius),
  }),

  // The result is a front: for each volume, the can that takes the least metal. Name one output for a single best.
  objectives: { metal: "minimize", volume: "maximize" },
  // Outputs that must stay within a min, a max or both.
  subjectTo: { slenderness: { min: 1.2 } },`,

  program: `  // What to search for: here, two numbers within inclusive bounds.
  genome: { type: "real", lower: [-2, -1], upper: [2, 3], names: ["x", "y"] },
  goal: "minimize",

  // A program in any language, run without a shell in a folder that holds these files.
  command: ["python3", SCRIPT],
  files: [SCRIPT],
  // It stays up and answers a line with a line. Without this it is started once for each genome.
  persistent: true,`,
};

const SCRIPT = `# Reads one genome a line, as JSON, and answers each with its score.
import json
import sys

for line in sys.stdin:
    x, y = json.loads(line)
    print((1 - x) ** 2 + 100 * (y - x * x) ** 2, flush=True)
`;

export const TEMPLATES = [...Object.keys(FIELDS), "simulator"];

const OPENING = `// Start it with \`atoll run\`. The import only gives your editor the types, and needs no install.
import { defineProblem } from "atoll-ga";

export default defineProblem({`;

/** Gives the name and the text of each file of a template. */
export function filesFor(template: string, name: string): [string, string][] {
  if (template === "simulator") {
    const { fields, files } = simulatorFiles(parse(name).name);
    return [[name, name.endsWith(".json") ? `{\n${fields}\n}\n` : `${OPENING}\n${fields}\n});\n`], ...files];
  }
  const script = `${parse(name).name}-score.py`;
  const problem = `${OPENING}
${FIELDS[template].replaceAll("SCRIPT", () => JSON.stringify(script))}

  // Flags override these: --max-evaluations 50000 --seed 7. \`atoll run --help\` lists them all.
  settings: {
    algorithm: "auto", // needs no tuning; "ga" is the classic genetic algorithm
    maxEvaluations: 5000,
    // With a slow fitness and many workers, run with --parallel auto, or put twice their number here.
    // parallel: 32,
  },
});
`;
  return template === "program"
    ? [
        [name, problem],
        [script, SCRIPT],
      ]
    : [[name, problem]];
}
