// Numbers and booleans as Python reads them. Each returns undefined for text that is no such literal.

const INTEGER = /^([+-]?)(0x(?:_?[\da-f])+|0o(?:_?[0-7])+|0b(?:_?[01])+|0(?:_?0)*|[1-9](?:_?\d)*)$/i;
const FLOAT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** Python's own limit, which also keeps the pattern and the conversion quick. */
const MAX_DIGITS = 4300;

export function integerLiteral(text: string): bigint | undefined {
  const match = text.length > MAX_DIGITS ? null : INTEGER.exec(text.trim());
  if (!match) return undefined;
  const size = BigInt((match[2] as string).replaceAll("_", ""));
  return match[1] === "-" ? -size : size;
}

export function floatLiteral(text: string): number | undefined {
  const word = text.trim().replace(/(?<=\d)_(?=\d)/g, "");
  if (/^[+-]?nan$/i.test(word)) return Number.NaN;
  if (/^[+-]?inf(inity)?$/i.test(word)) return word[0] === "-" ? -Infinity : Infinity;
  return FLOAT.test(word) ? Number(word) : undefined;
}

export function booleanLiteral(text: string): boolean | undefined {
  const word = text.toLowerCase();
  return word === "true" || word === "false" ? word === "true" : undefined;
}

/** The integer value of an option, which unlike an argument may have leading zeros. */
export function countLiteral(text: string): bigint | undefined {
  return integerLiteral(text.replace(/^0+(?=\d)/, ""));
}
