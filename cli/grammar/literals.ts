// Numbers and booleans as Python reads them. Each returns undefined for text that is no such literal.

const INTEGER = /^([+-]?)(0x(?:_?[\da-f])+|0o(?:_?[0-7])+|0b(?:_?[01])+|0(?:_?0)*|[1-9](?:_?\d)*)$/i;
const FLOAT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** Python's own limit, which also keeps the pattern and the conversion quick. */
const MAX_DIGITS = 4300;

export function integerLiteral(text: string): bigint | undefined {
  const match = text.length > MAX_DIGITS ? null : INTEGER.exec(normalise(text));
  if (!match) return undefined;
  const size = BigInt((match[2] as string).replaceAll("_", ""));
  return match[1] === "-" ? -size : size;
}

export function floatLiteral(text: string): number | undefined {
  const word = normalise(text).replace(/(?<=\d)_(?=\d)/g, "");
  if (/^[+-]?nan$/i.test(word)) return Number.NaN;
  if (/^[+-]?inf(inity)?$/i.test(word)) return word[0] === "-" ? -Infinity : Infinity;
  return FLOAT.test(word) ? Number(word) : undefined;
}

export function booleanLiteral(text: string): boolean | undefined {
  const word = text.toLowerCase();
  return word === "true" || word === "false" ? word === "true" : undefined;
}

/** An integer in base 10 only, where leading zeros mean nothing. */
export function decimalLiteral(text: string): number | undefined {
  const word = normalise(text);
  return text.length <= MAX_DIGITS && /^[+-]?\d(?:_?\d)*$/.test(word) ? Number(word.replaceAll("_", "")) : undefined;
}

/** Python takes the digits of any script. Unicode lays each set out as a run from 0 to 9. */
function normalise(text: string): string {
  if (!/[^\0-\x7f]/.test(text)) return text.trim();
  return text.trim().replace(/\p{Nd}/gu, (digit) => {
    let value = 0;
    while (/\p{Nd}/u.test(String.fromCodePoint((digit.codePointAt(0) as number) - value - 1))) value++;
    return String(value % 10);
  });
}
