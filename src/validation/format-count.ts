/** Puts commas between the thousands. `toLocaleString` would have every thread load the locale data as it starts. */
export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");
}
