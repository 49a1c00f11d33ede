// Which ARIMA(p, d, q) model suits a series? Eight Gray-coded bits spell the order, and the fitness is minus the BIC.
import { decodeGray, defineProblem, InputError } from "atoll-ga";
import { autocorrelations, ljungBox, residualCharts } from "./arima/diagnostics.js";
import { arimaFitter, type Order } from "./arima/fit.js";
import { readSeries } from "./columns.js";

const LAGS = 20;

const orderOf = (bits: number[]): Order => [
  decodeGray(bits.slice(0, 3)),
  decodeGray(bits.slice(3, 5)),
  decodeGray(bits.slice(5)),
];

export default defineProblem((input) => {
  const { column, values } = readSeries(input, "series", "./gdp.csv", ["gdp", "gnp", "value", "values"]);
  if (values.length < 10) throw new InputError(`series has ${values.length} values, but must have at least 10`);
  if (new Set(values).size === 1) throw new InputError(`series is ${values[0]} throughout, but must vary`);
  const fitOrder = arimaFitter(values);

  return {
    genome: { type: "binary", length: 8 },
    fitness(bits) {
      const model = fitOrder(orderOf(bits));
      return model ? -model.bic : null; // null is a failed score
    },
    describe(bits) {
      const [p, d, q] = orderOf(bits);
      const model = fitOrder([p, d, q]);
      if (!model) return { column, order: { p, d, q } };
      const { ar, ma, mean, variance, logLikelihood, bic, residuals } = model;
      const acf = autocorrelations(residuals, Math.min(LAGS, residuals.length - 1));
      return {
        column,
        order: { p, d, q },
        ar,
        ma,
        ...(d < 2 && { [d === 0 ? "mean" : "drift"]: mean }),
        variance,
        logLikelihood,
        bic,
        residuals: residuals.length,
        acf: Object.fromEntries(acf.map((value, i) => [i + 1, value])),
        ljungBox: ljungBox(acf, residuals.length, p + q),
      };
    },
    charts(bits) {
      const [p, d, q] = orderOf(bits);
      const residuals = fitOrder([p, d, q])?.residuals;
      return residuals ? residualCharts(residuals, Math.min(LAGS, residuals.length - 1), p + q) : [];
    },
    settings: { islands: 4, population: 50, migrationInterval: 20, generations: 1000, stall: 100, cache: true },
  };
});
