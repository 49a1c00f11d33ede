// seedrandom's own entry point loads every generator and Node's crypto; this one file also runs in a browser.
declare module "seedrandom/lib/tychei.js" {
  interface State {
    a: number;
    b: number;
    c: number;
    d: number;
  }
  export default function tychei(
    seed: string,
    options: { state: State },
  ): { int32: () => number; double: () => number; state: () => State };
}
