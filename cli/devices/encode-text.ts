import type { Charset } from "./charsets.ts";

/** Stand-ins for characters that a display may lack. */
const NEAREST: Readonly<Record<string, string>> = {
  "\\": "､",
  "~": "-",
  "–": "-",
  "—": "-",
  "−": "-",
  "‘": "'",
  "’": "'",
  "“": '"',
  "”": '"',
  "„": '"',
  "×": "x",
  "€": "E",
};

/**
 * Builds the function that turns a line into at most `room` of the display's bytes. Characters it lacks get a stand-in
 * and go into `missing`.
 */
export function textEncoder(
  charset: Charset,
  room: number,
  missing: Set<string>,
): (line: string) => { text: string; isCut: boolean } {
  const bytes = new Map(
    [...charset].flatMap(([byte, texts]) => texts.map((text) => [text, String.fromCharCode(byte)] as const)),
  );
  // Ordinary katakana show as their half-width forms.
  for (const [text, byte] of [...bytes]) if (/[\uff61-\uff9f]/.test(text)) bytes.set(text.normalize("NFKC"), byte);
  const spell = (text: string): string | undefined => {
    const parts = [...text].map((char) => bytes.get(char));
    return text !== "" && parts.every(Boolean) ? parts.join("") : undefined;
  };
  const encode = (character: string): string => {
    const exact = bytes.get(character) ?? (/\s/.test(character) ? " " : spell(character.normalize("NFD")));
    if (exact !== undefined) return exact;
    missing.add(character);
    return spell(NEAREST[character] ?? character.normalize("NFKD").replace(/\p{M}/gu, "")) ?? "?";
  };
  const segmenter = new Intl.Segmenter();
  // Lazy, since each segment holds a copy of its whole line.
  function* characters(line: string): Generator<string> {
    // On the LCD, "to the power of minus one" is a single character.
    for (const part of line.normalize("NFC").split(/(⁻¹)/)) {
      if (bytes.has(part)) yield part;
      else for (const { segment } of segmenter.segment(part)) yield segment;
    }
  }
  return (line) => {
    let text = "";
    for (const character of characters(line)) {
      if (text.length >= room) return { text: text.slice(0, room), isCut: true };
      text += encode(character);
    }
    return { text: text.slice(0, room), isCut: text.length > room };
  };
}
