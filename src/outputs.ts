export type Output = number | string | boolean | null;

/** What one evaluation gave, by name. It holds no NaN, which is kept as null, and it is never changed. */
export type Outputs = Readonly<Record<string, Output>>;
