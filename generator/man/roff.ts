// The few man(7) constructs that the pages use. Each function returns finished lines.

const WRAP_AT = 72;
const SPECIALS: Readonly<Record<string, string>> = {
  "\\": "\\e",
  "-": "\\-",
  "'": "\\(aq",
  "`": "\\(ga",
  '"': "\\(dq",
  "~": "\\(ti",
  "^": "\\(ha",
};

/** Makes text safe anywhere on a roff line. */
export function escaped(text: string): string {
  return text.replace(
    /[\\\-'`"~^]|[^ -~\n]/gu,
    (char) => SPECIALS[char] ?? `\\[u${char.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}]`,
  );
}

export const bold = (text: string): string => `\\fB${escaped(text)}\\fR`;
export const heading = (title: string): string[] => [`.SH ${escaped(title.toUpperCase())}`];
export const subheading = (title: string): string[] => [`.SS ${escaped(title)}`];
export const paragraph = (roff: string): string[] => [".PP", ...fill(roff)];
export const bullet = (roff: string): string[] => [".IP \\(bu 2", ...fill(roff)];

/** A term above its description, each part of which starts a new line. */
export function tagged(term: string, ...parts: string[]): string[] {
  return [
    ".TP",
    guard(term),
    ...parts.filter(Boolean).flatMap((part, index) => [...(index > 0 ? [".br"] : []), ...fill(part)]),
  ];
}

export function literal(text: string): string[] {
  return [
    ".PP",
    ".RS 4",
    ".nf",
    ...text.split("\n").map((line) => guard(escaped(line.replaceAll("\t", "    ").trimEnd()))),
    ".fi",
    ".RE",
  ];
}

export function page(
  name: string,
  section: number,
  summary: string,
  footer: { date: string; version: string },
  body: readonly string[],
): string {
  const title = `.TH ${name.toUpperCase()} ${section} ${footer.date} "tinkerforge ${footer.version}"`;
  const lines = [
    title,
    ".nh",
    ".ad l",
    ...heading("Name"),
    ...fill(`${escaped(name)} \\- ${escaped(summary)}`),
    ...body,
  ];
  // A heading starts a paragraph by itself.
  return `${lines.filter((line, index) => line !== ".PP" || !/^\.S[HS] /.test(lines[index - 1] ?? "")).join("\n")}\n`;
}

function fill(roff: string): string[] {
  const lines: string[] = [];
  for (const word of roff.split(/\s+/).filter(Boolean)) {
    if (lines.length > 0 && `${lines.at(-1)} ${word}`.length <= WRAP_AT) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  return lines.map(guard);
}

/** A leading dot would start a request. */
function guard(line: string): string {
  return line === "" || line.startsWith(".") ? `\\&${line}` : line;
}
