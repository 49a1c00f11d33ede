// Which mix of assets varies least, among those expected to return at least the target? The genes are shares, and the
// fitness is minus the variance, less a penalty for a return that falls short.
import { defineProblem, InputError, type Table } from "atoll-ga";
import { valueColumns } from "./columns.js";

export default defineProblem((input) => {
  const table = input.table("returns", "./returns.csv");
  const target = input.param("target", 0.01);
  const chosen = input.param("assets", "");
  const assets = chosen ? chosen.split(",").map((asset) => asset.trim()) : valueColumns(table);
  if (assets.length < 2) throw new InputError(`returns must have at least 2 assets, but has ${assets.length}`);

  const returns = assets.map((asset) => readReturns(table, asset));
  const means = returns.map((values) => sum(values) / values.length);
  const centred = returns.map((values, i) => values.map((value) => value - means[i]));
  const covariance = centred.map((a) => centred.map((b) => dot(a, b) / (a.length - 1)));

  function portfolio(shares: number[]) {
    const total = sum(shares);
    const weights = shares.map((share) => share / total);
    const variance = sum(covariance.map((row, i) => weights[i] * dot(row, weights)));
    return { weights, expectedReturn: dot(weights, means), variance };
  }

  return {
    genome: { type: "real", length: assets.length, lower: 0, upper: 1, names: assets },
    fitness(shares) {
      const { expectedReturn, variance } = portfolio(shares);
      return -(variance + 100 * Math.min(0, expectedReturn - target) ** 2);
    },
    describe(shares) {
      const { weights, ...figures } = portfolio(shares);
      return { weights: Object.fromEntries(assets.map((asset, i) => [asset, weights[i]])), ...figures };
    },
    charts: (shares) => [
      { title: "The portfolio", yLabel: "weight", marks: [{ kind: "bars", x: assets, y: portfolio(shares).weights }] },
    ],
    settings: { generations: 1000, stall: 200, localSearch: true },
  };
});

/** Prices, percentages or a column of something else would give a portfolio too, and a wrong one. */
function readReturns(table: Table, asset: string): number[] {
  const values = table.numbers(asset);
  if (values.length < 2) throw new InputError("returns has 1 row, but must have at least 2");
  const typical = sum(values.map(Math.abs)) / values.length;
  const odd = typical > 0.9 ? values.find((value) => Math.abs(value) > 0.9) : values.find((value) => value < -1);
  if (odd === undefined) return values;
  throw new InputError(
    `returns column "${asset}" has values such as ${odd}, but must hold fractions (0.05 for 5%), ` +
      "not prices or percentages: convert it, or leave it out with --param assets=A,B,C",
  );
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const dot = (a: number[], b: number[]): number => a.reduce((total, value, i) => total + value * b[i], 0);
