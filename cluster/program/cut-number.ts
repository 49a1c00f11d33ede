import { readScore } from "./score.js";

/** No number that a program prints reaches further than this beyond a part of it. */
const REACH = 40;
/** A dash after a letter is a hyphen, and a number ends with a digit. */
const NUMBER_LIKE = /(?:(?<![a-z])[+-])?\.?\d(?:[\d.]|[ed][+-]?\d)*/gi;

/**
 * Gives the number of which the text from `start` to `end` is only a part, with another value. Fields of fixed width
 * that touch each other form no number together, so they give none.
 */
export function numberAround(text: string, start: number, end: number): string | undefined {
  const from = Math.max(0, start - REACH);
  const part = readScore(text.slice(start, end));
  for (const { 0: whole, index } of text.slice(from, end + REACH).matchAll(NUMBER_LIKE)) {
    if (from + index > start || from + index + whole.length < end) continue;
    const value = readScore(whole);
    return value === undefined || value === part ? undefined : whole;
  }
  return undefined;
}
