// The exact Gaussian likelihood of a stationary ARMA series, by Ansley's method (Biometrika 66, 1979): with the AR
// part filtered out of all but the first p values, the covariance matrix is a band, and cheap to factor.

/** w[t] = ar[0] w[t - 1] + ... + e[t] + ma[0] e[t - 1] + ..., where w is the series less its mean. */
export interface Arma {
  ar: number[];
  ma: number[];
  mean: number;
  /** Of the noise e. */
  variance: number;
  logLikelihood: number;
}

/**
 * The likelihood of one series at the orders p and q. A model is given by the partial autocorrelations of its two
 * polynomials, which make it stationary and invertible wherever they lie between -1 and 1.
 */
export class ArmaLikelihood {
  private readonly width: number;
  /** The covariance matrix is L D L'. Row t of L has its entry for column t - h at t * width + h. */
  private readonly lower: Float64Array;
  private readonly inverseD: Float64Array;
  private readonly scaledRow: Float64Array;
  /** The one-step prediction errors of the series, and of a series of ones, from which the mean follows. */
  private readonly errors: Float64Array;
  private readonly unitErrors: Float64Array;

  constructor(
    private readonly series: Float64Array,
    private readonly p: number,
    private readonly q: number,
    private readonly hasMean: boolean,
  ) {
    this.width = Math.max(p, q + 1);
    this.lower = new Float64Array(series.length * this.width);
    this.scaledRow = new Float64Array(this.width);
    this.inverseD = new Float64Array(series.length);
    this.errors = new Float64Array(series.length);
    this.unitErrors = new Float64Array(series.length);
  }

  /** The model with the mean and the variance that suit these partials best. Its likelihood is NaN if it has none. */
  at(arPartials: number[], maPartials: number[]): Arma {
    const { errors, unitErrors, inverseD } = this;
    const n = errors.length;
    const ar = coefficients(arPartials);
    const ma = coefficients(maPartials).map((value) => -value);
    const logDeterminant = this.factor(covariances(arPartials, ar, ma));
    this.predict(ar);

    let [cross, unit, squares] = [0, 0, 0];
    for (let t = 0; this.hasMean && t < n; t++) {
      cross += errors[t] * unitErrors[t] * inverseD[t];
      unit += unitErrors[t] * unitErrors[t] * inverseD[t];
    }
    const mean = this.hasMean ? cross / unit : 0;
    for (let t = 0; t < n; t++) {
      errors[t] -= mean * unitErrors[t];
      squares += errors[t] * errors[t] * inverseD[t];
    }
    const variance = squares / n;
    const logLikelihood = -0.5 * (n * (Math.log(2 * Math.PI * variance) + 1) + logDeterminant);
    return { ar, ma, mean, variance, logLikelihood };
  }

  /** The prediction errors of the model last asked for, each scaled to the variance of the noise. */
  residuals(): number[] {
    return Array.from(this.errors, (error, t) => error * Math.sqrt(this.inverseD[t]));
  }

  /** Fills in L and D, and gives the logarithm of the determinant. */
  private factor({ raw, mixed, filtered }: Covariances): number {
    const { p, q, width, lower, inverseD, scaledRow } = this;
    let [logarithm, product] = [0, 1];
    for (let t = 0; t < inverseD.length; t++) {
      const row = t * width;
      const reach = t < p ? t : Math.min(t, q);
      let pivot = t < p ? raw[0] : filtered[0];
      for (let h = reach; h > 0; h--) {
        const above = (t - h) * width - h;
        let value = t < p ? raw[h] : t - h < p ? mixed[h] : filtered[h];
        for (let k = reach; k > h; k--) value -= scaledRow[k] * lower[above + k];
        scaledRow[h] = value;
        lower[row + h] = value * inverseD[t - h];
        pivot -= value * lower[row + h];
      }
      // No prediction can beat the noise, so a pivot below 1 is rounding error that would pass for a better fit.
      if (!(pivot > 1 - 1e-6)) return Number.NaN;
      inverseD[t] = 1 / pivot;
      product *= pivot;
      if (product > 1e100) [logarithm, product] = [logarithm + Math.log(product), 1];
    }
    return logarithm + Math.log(product);
  }

  private predict(ar: number[]): void {
    const { series, p, q, width, lower, errors, unitErrors } = this;
    const filteredUnit = ar.reduce((rest, value) => rest - value, 1);
    for (let t = 0; t < series.length; t++) {
      let error = series[t];
      let unitError = t < p ? 1 : filteredUnit;
      if (t >= p) for (let i = 0; i < p; i++) error -= ar[i] * series[t - 1 - i];
      for (let h = t < p ? t : Math.min(t, q); h > 0; h--) {
        error -= lower[t * width + h] * errors[t - h];
        unitError -= lower[t * width + h] * unitErrors[t - h];
      }
      errors[t] = error;
      unitErrors[t] = unitError;
    }
  }
}

/** The Durbin-Levinson recursion, from partial autocorrelations to AR coefficients. */
function coefficients(partials: number[]): number[] {
  const ar: number[] = [];
  for (const partial of partials) extend(ar, partial);
  return ar;
}

function extend(ar: number[], partial: number): void {
  for (let i = 0, j = ar.length - 1; i <= j; i++, j--) {
    const first = ar[i];
    const last = ar[j];
    ar[i] = first - partial * last;
    ar[j] = last - partial * first;
  }
  ar.push(partial);
}

/** By lag, for noise of variance 1: between two raw values, a filtered and an earlier raw one, and two filtered. */
interface Covariances {
  raw: number[];
  mixed: number[];
  filtered: number[];
}

function covariances(arPartials: number[], ar: number[], ma: number[]): Covariances {
  const [p, q] = [ar.length, ma.length];
  const theta = [1, ...ma];
  const impulse: number[] = [];
  for (let j = 0; j <= q; j++) impulse.push(theta[j] + continuation(ar, impulse));
  const filtered = theta.map((_, lag) => laggedProduct(theta, theta, lag));
  const mixed = theta.map((_, lag) => laggedProduct(theta, impulse, lag));

  const pure = arAutocovariances(arPartials, p + q);
  const raw = ar.map((_, lag) => {
    let sum = 0;
    for (let j = -q; j <= q; j++) sum += filtered[Math.abs(j)] * pure[Math.abs(lag + j)];
    return sum;
  });
  return { raw, mixed, filtered };
}

/** Those of the AR part alone, at the first `count` lags. */
function arAutocovariances(partials: number[], count: number): number[] {
  let unexplained = partials.reduce((variance, partial) => variance / (1 - partial * partial), 1);
  const values = [unexplained];
  const ar: number[] = [];
  for (const partial of partials) {
    values.push(continuation(ar, values) + partial * unexplained);
    unexplained *= 1 - partial * partial;
    extend(ar, partial);
  }
  while (values.length < count) values.push(continuation(ar, values));
  return values;
}

/** What the AR recursion puts after `values`. */
function continuation(ar: number[], values: number[]): number {
  let sum = 0;
  for (let i = 0; i < ar.length && i < values.length; i++) sum += ar[i] * values[values.length - 1 - i];
  return sum;
}

export function laggedProduct(a: number[], b: number[], lag: number): number {
  let sum = 0;
  for (let i = lag; i < a.length; i++) sum += a[i] * b[i - lag];
  return sum;
}
