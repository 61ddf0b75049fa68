import { formatFloat } from "./python-text.ts";

const DEFAULT_PRECISION = 6;

/** A float that is not negative, in one of Python's presentation types: e, f, g, their capitals, n, % or none. */
export function formatDecimal(
  value: number,
  type: string,
  precision: number | undefined,
  isAlternate: boolean,
): string {
  if (type === "%") return `${formatDecimal(value * 100, "f", precision, isAlternate)}%`;
  if (/[EFG]/.test(type)) return formatDecimal(value, type.toLowerCase(), precision, isAlternate).toUpperCase();
  if (!Number.isFinite(value)) return formatFloat(value);
  const places = precision ?? DEFAULT_PRECISION;
  let text: string;
  if (type === "f") text = fixed(value, places);
  else if (type === "e") text = scientific(value, places);
  else if (type === "" && precision === undefined) text = formatFloat(value);
  else text = general(value, Math.max(places, 1), type === "", isAlternate);
  return isAlternate && !text.includes(".") ? text.replace(/(?=e)|$/, ".") : text;
}

function general(value: number, digits: number, keepsOnePlace: boolean, keepsZeros: boolean): string {
  const long = scientific(value, digits - 1);
  const exponent = Number(long.split("e")[1]);
  const isFixed = exponent >= -4 && exponent < (keepsOnePlace ? digits - 1 : digits);
  const full = isFixed ? fixed(value, digits - 1 - exponent) : long;
  const text = keepsZeros || !full.includes(".") ? full : full.replace(/\.?0*(?=e|$)/, "");
  return keepsOnePlace && /^\d+$/.test(text) ? `${text}.0` : text;
}

function fixed(value: number, places: number): string {
  return withPoint(
    roundScaled(value, places)
      .toString()
      .padStart(places + 1, "0"),
    places,
  );
}

function scientific(value: number, places: number): string {
  let exponent = Number(value.toExponential(100).split("e")[1]);
  if (roundScaled(value, places - exponent).toString().length > places + 1) exponent++;
  const digits = roundScaled(value, places - exponent)
    .toString()
    .padStart(places + 1, "0");
  return `${withPoint(digits, places)}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

function withPoint(digits: string, places: number): string {
  return places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** value × 10^power, rounded exactly. Python rounds a tie to even, where `toFixed` would round it up. */
function roundScaled(value: number, power: number): bigint {
  let whole = value;
  let denominator = 10n ** BigInt(Math.max(0, -power));
  while (!Number.isInteger(whole)) {
    whole *= 2;
    denominator *= 2n;
  }
  const numerator = BigInt(whole) * 10n ** BigInt(Math.max(0, power));
  const quotient = numerator / denominator;
  const excess = 2n * (numerator % denominator) - denominator;
  return excess > 0 || (excess === 0n && quotient % 2n === 1n) ? quotient + 1n : quotient;
}
