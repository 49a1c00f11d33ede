// Controllers to tune, and inputs to plan over time.
import { clamp, integrate, type Rates, square, type Task, times } from "./task.js";

/** State feedback with an integral moves a cart and balances its pole, with a limited force. A fallen pole fails. */
export const cartPole: Task = {
  name: "cart-pole",
  bounds: [
    [0, 25],
    [0, 25],
    [20, 150],
    [2, 40],
    [0, 10],
  ],
  exact([position, speed, angle, spin, integral]) {
    let fallen = false;
    const rates: Rates = (t, y, dy) => {
      const force = clamp(position * y[0] + speed * y[1] + angle * y[2] + spin * y[3] + integral * y[4], -15, 15);
      const [sin, cos] = [Math.sin(y[2]), Math.cos(y[2])];
      const push = (force + (t > 3 ? 1 : 0) + 0.05 * square(y[3]) * sin) / 1.1;
      fallen ||= Math.abs(y[2]) > 1;
      dy[0] = y[1];
      dy[2] = y[3];
      dy[3] = (9.81 * sin - cos * push) / (0.5 * (4 / 3 - (0.1 * cos * cos) / 1.1));
      dy[1] = push - (0.05 * dy[3] * cos) / 1.1;
      dy[4] = y[0];
      dy[5] = square(y[0]) + 10 * square(y[2]) + 0.01 * square(force);
    };
    let cost = 0;
    const ended = integrate(rates, [-0.5, 0, 0.15, 0, 0, 0], 7, 140, (_, y) => {
      cost = y[5];
    });
    return ended && !fallen ? cost : Number.NaN;
  },
};

/** Integrates with an input that is constant in each of equal stages, and gives the last state. */
function staged(inputs: readonly number[], start: number[], end: number, steps: number, rates: (u: number) => Rates) {
  let state: number[] | undefined = start;
  for (const input of inputs) {
    const from: number[] = state;
    state = undefined;
    integrate(rates(input), from, end / inputs.length, steps, (step, y) => {
      if (step === steps) state = from.map((_, i) => y[i]);
    });
    if (!state) return start.map(() => Number.NaN);
  }
  return state as number[];
}

/** The coolant that brings Aris and Amundson's stirred tank to rest, in eight stages. It has two optima. */
export const stirredTank: Task = {
  name: "stirred-tank",
  bounds: times(8, [0, 5]),
  exact: (x) =>
    staged(x, [0.09, 0.09, 0], 0.78, 10, (u) => (_, y, dy) => {
      const reaction = (y[1] + 0.5) * Math.exp((25 * y[0]) / (y[0] + 2));
      dy[0] = reaction - (2 + u) * (y[0] + 0.25);
      dy[1] = 0.5 - y[1] - reaction;
      dy[2] = square(y[0]) + square(y[1]) + 0.1 * square(u);
    })[2],
};

/**
 * A PID controller with a filter and a weighted set point, on three lags with a delay. The score is the absolute error
 * after a step and a load, and the valve's travel. A loop that swings widely fails.
 */
export const pid: Task = {
  name: "pid",
  bounds: [
    [0.1, 3],
    [1, 12],
    [0, 3],
    [2, 20],
    [0, 1],
  ],
  exact([gain, reset, rate, filter, weight]) {
    const [h, delay, steps] = [0.1, 10, 600];
    const inputs: number[] = times(delay, 0);
    const memory = rate / (rate + filter * h);
    let [a, b, y, last, integral, derivative, cost] = [0, 0, 0, 0, 0, 0, 0];
    for (let step = 0; step < steps; step++) {
      const measured = y + 0.002 * Math.sin(1.7 * step);
      derivative = memory * (derivative - gain * filter * (measured - last));
      integral += (gain * h * (1 - measured)) / reset;
      last = measured;
      inputs.push(gain * (weight - measured) + integral + derivative);
      a += (h / 2) * (inputs[step] - (step >= steps / 2 ? 0.6 : 0) - a);
      b += h * (a - b);
      y += (h / 0.5) * (b - y);
      cost += h * Math.abs(1 - y) + 0.1 * Math.abs(inputs[step + delay] - inputs[step + delay - 1]);
      if (Math.abs(y) > 4) return Number.NaN;
    }
    return cost;
  },
};

/** The temperatures, in ten stages, at which a batch reactor gives the most B from A to B to C. */
export const batchReactor: Task = {
  name: "batch-reactor",
  bounds: times(10, [298, 398]),
  exact: (x) =>
    -staged(x, [1, 0], 1, 5, (kelvin) => {
      const [first, second] = [4000 * Math.exp(-2500 / kelvin), 620_000 * Math.exp(-5000 / kelvin)];
      return (_, y, dy) => {
        dy[0] = -first * square(y[0]);
        dy[1] = first * square(y[0]) - second * y[1];
      };
    })[1],
};
