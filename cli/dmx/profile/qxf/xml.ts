import type { XmlElement, XmlText } from "@rgrove/parse-xml";
import { decodeText } from "../../../files/read-file.ts";
import { quote, TinkerforgeError } from "../../../protocol/errors.ts";
import { loadParser } from "./load-parser.cjs";

/** An XML element whose names match in any letter case, and whose errors give its line. */
export class Tag {
  /** The root of a file. Entities that the file defines are refused, never expanded. */
  static parse(bytes: Buffer): Tag {
    const { parseXml, XmlError } = loadParser();
    const source = decodeXml(bytes);
    try {
      return new Tag(parseXml(source, { includeOffsets: true }).root as XmlElement, source);
    } catch (error) {
      if (error instanceof RangeError) throw new TinkerforgeError("syntax", "its XML elements are nested too deeply");
      if (!(error instanceof XmlError)) throw error;
      throw new TinkerforgeError("syntax", `not valid XML, as a QLC+ fixture must be: ${error.message.split("\n")[0]}`);
    }
  }

  private constructor(
    private readonly element: XmlElement,
    private readonly source: string,
  ) {}

  is(name: string): boolean {
    return this.element.name.toLowerCase() === name.toLowerCase();
  }

  children(name: string): Tag[] {
    return this.element.children
      .flatMap((child) => (child.type === "element" ? [new Tag(child as XmlElement, this.source)] : []))
      .filter((child) => child.is(name));
  }

  /** Its own text, without that of its children. */
  get text(): string {
    return this.element.children.map((child) => (child.type === "text" ? (child as XmlText).text : "")).join("");
  }

  attribute(name: string): string | undefined {
    return Object.entries(this.element.attributes).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
  }

  required(name: string): string {
    return this.attribute(name) ?? this.fail(`<${this.element.name}> has no ${name}`);
  }

  /** A whole number from 0 to `max` in the named attribute, or else in the text. */
  whole(max: number, name?: string, fallback?: number): number {
    if (name && fallback !== undefined && this.attribute(name) === undefined) return fallback;
    const text = (name ? this.required(name) : this.text).trim();
    if (/^\d+$/.test(text) && Number(text) <= max) return Number(text);
    return this.fail(`${name ?? this.element.name} is ${quote(text)}, not a whole number from 0 to ${max}`);
  }

  fail(problem: string): never {
    const line = this.source.slice(0, this.element.start).split("\n").length;
    throw new TinkerforgeError("syntax", `line ${line}: ${problem}`);
  }
}

function decodeXml(bytes: Buffer): string {
  // A declaration that reads as ASCII from the first byte means neither a byte-order mark nor UTF-16.
  const label = /^<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(bytes.toString("latin1", 0, 200))?.[1] ?? "utf-8";
  try {
    const decoder = new TextDecoder(label);
    return /^(utf-|windows-1252)/.test(decoder.encoding) ? decodeText(bytes).text : decoder.decode(bytes);
  } catch (cause) {
    throw new TinkerforgeError("syntax", `cannot read the encoding ${quote(label)}; save it as UTF-8`, { cause });
  }
}
