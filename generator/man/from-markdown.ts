import { lexer, type MarkedToken, type Token } from "marked";
import { bold, bullet, escaped, heading, literal, paragraph, subheading, tagged } from "./roff.ts";

/**
 * A Markdown page as the body of a manual page; its title becomes DESCRIPTION. `references` gives the manual page,
 * such as `tinkerforge-rig(5)`, for the file name in a link.
 */
export function fromMarkdown(source: string, references: ReadonlyMap<string, string>): string[] {
  const inline = (tokens: readonly Token[] = []): string =>
    (tokens as MarkedToken[])
      .map((token) => {
        if (token.type === "codespan" || token.type === "strong") return bold(token.text);
        const inner =
          "tokens" in token && token.tokens ? inline(token.tokens) : escaped("text" in token ? token.text : token.raw);
        const reference = token.type === "link" && references.get(token.href.replace(/^.*\/|#.*$/g, ""));
        return reference && escaped(reference) !== inner ? `${inner} (see ${escaped(reference)})` : inner;
      })
      .join("");

  return (lexer(source) as MarkedToken[]).flatMap((token) => {
    switch (token.type) {
      case "heading":
        return token.depth > 2
          ? subheading(token.text.replaceAll("`", ""))
          : heading(token.depth === 1 ? "Description" : token.text.replaceAll("`", ""));
      case "paragraph":
        return paragraph(inline(token.tokens));
      case "code":
        return literal(token.text);
      case "list":
        return token.items.flatMap((item) => bullet(inline(item.tokens)));
      case "table":
        return token.rows.flatMap(([term, ...cells]) => {
          const label = (index: number): string =>
            cells.length > 1 ? `${inline(token.header[index + 1]?.tokens)}: ` : "";
          return tagged(inline(term?.tokens), ...cells.map((cell, index) => label(index) + inline(cell.tokens)));
        });
      case "space":
        return [];
      default:
        throw new Error(`a manual page cannot show this Markdown: ${token.raw.slice(0, 60)}`);
    }
  });
}
