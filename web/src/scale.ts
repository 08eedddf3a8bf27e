/** Maps values to a chart's coordinates. */
export type Scale = (value: number) => number;

/** Maps the range of `values` onto `from` to `to`. Values that are all equal go to the middle. */
export function linearScale(values: number[], from: number, to: number): Scale {
  const low = Math.min(...values);
  const high = Math.max(...values);
  return (value) => {
    const fraction = high > low ? (value - low) / (high - low) : 0.5;
    return from + (to - from) * fraction;
  };
}
