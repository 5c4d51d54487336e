/** The date `laps` periods after `date`. All three are exact: integers, or fractions such as `7/2`. */
export function dateOnLap(date: string, period: string, laps: number): string {
  const [[a, b], [c, d]] = [fractionOf(date), fractionOf(period)];
  const [numerator, denominator] = [a * d + BigInt(laps) * c * b, b * d];
  const common = greatestCommonDivisor(numerator, denominator);
  return denominator === common ? String(numerator / common) : `${numerator / common}/${denominator / common}`;
}

function fractionOf(text: string): [bigint, bigint] {
  const [numerator = "0", denominator = "1"] = text.split("/");
  return [BigInt(numerator), BigInt(denominator)];
}

function greatestCommonDivisor(left: bigint, right: bigint): bigint {
  return right === 0n ? left : greatestCommonDivisor(right, left % right);
}
