/** A display's characters: for each byte the texts that it shows, the usual one first. */
export type Charset = ReadonlyMap<number, readonly string[]>;

const run = (firstByte: number, characters: string): [number, string[]][] =>
  [...characters].map((char, index) => [firstByte + index, [char]]);
const span = (from: number, to: number): string =>
  String.fromCodePoint(...Array.from({ length: to - from + 1 }, (_, index) => from + index));

/** The KS0066U controller of the LCD 16x2 and 20x4. */
export const LCD_CHARSET: Charset = new Map([
  ...run(0x20, span(0x20, 0x7d)),
  ...run(0xa1, span(0xff61, 0xff9f)),
  ...run(0x5c, "¥"),
  ...run(0x7e, "→←"),
  [0xdf, ["°", "ﾟ"]],
  ...run(0xe0, "α"),
  [0xe1, ["ä", "Ä"]],
  ...run(0xe2, "ßε"),
  [0xe4, ["µ", "μ"]],
  ...run(0xe5, "ςρ"),
  ...run(0xe8, "√"),
  [0xe9, ["⁻¹"]],
  ...run(0xeb, "¤¢"),
  ...run(0xee, "ñ"),
  [0xef, ["ö", "Ö"]],
  ...run(0xf2, "ϴ∞Ω"),
  [0xf5, ["ü", "Ü"]],
  ...run(0xf6, "Σπ"),
  [0xf8, ["x̄"]],
  ...run(0xfd, "÷"),
  [0xff, ["█", "■"]],
]);

/** The font of the OLEDs and the LCD 128x64: code page 437. */
export const PIXEL_CHARSET: Charset = new Map([
  ...run(0x20, span(0x20, 0x7e)),
  ...run(0x80, "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐"),
  ...run(0xc0, "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■"),
  [0xe6, ["µ", "μ"]],
]);

/** Latin-1 text from the wire as a person would read it on the display. */
export function showText(bytes: string, charset: Charset): string {
  return [...bytes].map((char) => charset.get(char.charCodeAt(0))?.[0] ?? "▯").join("");
}
