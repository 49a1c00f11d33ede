// The tasks on which the mixed search's constants were chosen. Each has its minimum near 0, and a typical score near 1.
import type { Field } from "../../../src/index.js";
import { Random } from "../../../src/random/random.js";
import { normal, square } from "../models/tasks/task.js";
import { integer, type MixedTask, real } from "./task.js";

interface Shape {
  /** There are this many models, each with `own` numbers and an option. */
  models: number;
  own: number;
  /** These numbers and options belong to every model, though their best values differ a little between models. */
  shared: number;
  options: number;
  /** The score has a roughness of this relative size, as that of a training has. */
  roughness: number;
  tail: keyof typeof TAILS;
}

/** A bad genome may score no worse than a model that has learnt nothing, or diverge. A good one may sit in a cusp. */
const TAILS = {
  flat: (loss: number) => (2 * loss) / (2 + loss),
  plain: (loss: number) => loss,
  steep: (loss: number) => Math.expm1(Math.min(4 * loss, 20)) / 4,
  cusp: (loss: number) => Math.sqrt(loss + 1e-4) - 0.01,
};

const SHAPES: Record<string, Shape> = {
  selection: { models: 4, own: 4, shared: 1, options: 1, roughness: 0.01, tail: "flat" },
  training: { models: 2, own: 2, shared: 5, options: 2, roughness: 0.05, tail: "flat" },
  wide: { models: 6, own: 2, shared: 2, options: 1, roughness: 0, tail: "plain" },
  design: { models: 1, own: 0, shared: 5, options: 4, roughness: 0, tail: "cusp" },
  rough: { models: 3, own: 2, shared: 3, options: 1, roughness: 0.15, tail: "steep" },
  large: { models: 2, own: 3, shared: 9, options: 4, roughness: 0.01, tail: "flat" },
};

const hash = (text: string): number => Array.from(text).reduce((sum, c) => Math.imul(sum, 31) + c.charCodeAt(0), 0) | 0;
const levels = (count: number) => ({ type: "choice", values: Array.from({ length: count }, (_, k) => k) }) as const;

function generate(name: string, shape: Shape, instance: number): MixedTask {
  const random = Random.of(hash(name), instance);
  const fields: Record<string, Field> = { model: levels(shape.models) };
  const number = (): Field => (random.below(3) ? real(0, 1) : integer(0, [4, 10, 50][random.below(3)]));
  for (let i = 0; i < shape.shared; i++) fields[`shared${i}`] = number();
  for (let i = 0; i < shape.options; i++) fields[`option${i}`] = levels(2 + random.below(4));
  for (let model = 0; model < shape.models; model++) {
    for (let i = 0; i < shape.own; i++) fields[`own${model}_${i}`] = { ...number(), when: { model: [model] } };
    if (shape.own > 0) fields[`kind${model}`] = { ...levels(2 + random.below(2)), when: { model: [model] } };
  }
  const entries = Object.entries(fields).slice(1);
  const terms = entries.map(([key, field]) => ({
    key,
    field,
    weight: Math.exp(1.2 * normal(random)),
    skew: 2 * normal(random),
    coupling: 0.5 * normal(random),
    best: random.double(),
    shifts: Array.from({ length: shape.models }, () => 0.15 * normal(random)),
    costs: Array.from({ length: 5 }, () => 0.02 + 0.2 * square(random.double())),
    pulls: Array.from({ length: 5 }, () => 0.2 * normal(random)),
  }));
  const winner = random.below(shape.models);
  const floors = Array.from({ length: shape.models }, (_, k) => (k === winner ? 0 : 0.03 + 0.3 * random.double()));
  const fitness = (x: Record<string, unknown>): number => {
    const model = x.model as number;
    let [loss, pull, previous] = [0, 0, 0];
    for (const { key, field, best, costs, pulls } of terms) {
      if (field.type !== "choice" || !(key in x) || x[key] === Math.floor(best * field.values.length)) continue;
      loss += costs[x[key] as number];
      pull += pulls[x[key] as number];
    }
    for (const { key, field, weight, skew, coupling, best, shifts } of terms) {
      if (field.type === "choice" || !(key in x)) continue;
      const ideal = Math.min(1, Math.max(0, best + shifts[model])) * field.upper;
      const off = ((x[key] as number) - (field.type === "integer" ? Math.round(ideal) : ideal)) / field.upper;
      const along = off + coupling * previous + pull * Math.sign(skew);
      loss += weight * square(along) * (0.3 + 1.4 / (1 + Math.exp(-4 * skew * along)));
      loss += 0.01 * square(Math.sin(9 * off));
      previous = off;
    }
    const total = floors[model] + TAILS[shape.tail](loss);
    return total + shape.roughness * (0.1 + total) * 2 * Random.of(hash(JSON.stringify(x))).double();
  };
  return { name: `${name}-${instance}`, genome: { type: "mixed", fields }, fitness };
}

export const GENERATED_KINDS = Object.keys(SHAPES);

export const generatedTask = (kind: string, instance: number): MixedTask => generate(kind, SHAPES[kind], instance);
