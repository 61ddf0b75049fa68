import * as v from "valibot";
import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type YAMLMap,
} from "yaml";
import { messageOf, quote, TinkerforgeError } from "../protocol/errors.ts";
import { foldName } from "./names.ts";
import { parseDecimal } from "./quantities.ts";
import { type DecodedText, decodeText, MIB, readLimited } from "./read-file.ts";

const MAX_MIB = 1;
const MAX_ALIASES = 1000;

export type KeyPath = readonly (string | number)[];

export function readYamlFile(path: string): YamlFile {
  return new YamlFile(path, readLimited(path, MAX_MIB));
}

/** A YAML or JSON file that a user wrote. Every complaint about it names file, line and cause. */
export class YamlFile {
  readonly source: DecodedText;
  readonly document: Document;
  private readonly lines = new LineCounter();

  constructor(
    readonly path: string,
    bytes: Buffer,
  ) {
    if (bytes.length > MAX_MIB * MIB) {
      throw new TinkerforgeError("other", `${path} would grow past the limit of ${MAX_MIB} MiB`);
    }
    this.source = decodeText(bytes);
    // Text copied from a web page brings no-break spaces. The failsafe schema keeps a UID such as 6e4 from becoming a
    // number.
    const options = {
      schema: "failsafe",
      merge: true,
      uniqueKeys: false,
      prettyErrors: false,
      logLevel: "error",
      lineCounter: this.lines,
    } as const;
    this.document = parseDocument(this.source.text.replaceAll("\u00a0", " "), options);
    const [error] = this.document.errors;
    if (error) {
      throw this.errorAt(
        error.pos[0],
        error.code === "MULTIPLE_DOCS" ? "a second YAML document starts here" : error.message,
      );
    }
    this.checkKeysAndAliases();
  }

  /** The checked content. A `version` above `newest` is refused first, since it explains any other complaint. */
  read<Output>(schema: v.GenericSchema<unknown, Output>, newest: number): Output {
    const data: unknown = this.at([], () => this.document.toJS({ mapAsMap: true, maxAliasCount: MAX_ALIASES }));
    const stated = data instanceof Map ? [...data].find(([key]) => foldName(key) === "version")?.[1] : undefined;
    const version = stated === undefined ? newest : this.at(["version"], () => parseDecimal(String(stated)));
    if (version > newest) {
      this.fail(["version"], `${version} is newer than this release reads (${newest}); upgrade tinkerforge`);
    }
    if (version < 1 || !Number.isInteger(version)) this.fail(["version"], `there is no version ${version}`);
    const result = v.safeParse(schema, data, { abortEarly: true });
    if (result.success) return result.output;
    const [{ path = [], message }] = result.issues;
    return this.fail(
      path.map(({ key }) => key as string | number),
      message,
    );
  }

  /** Runs `action`, and blames the entry at `path` for what it throws. */
  at<T>(path: KeyPath, action: () => T): T {
    try {
      return action();
    } catch (error) {
      return this.fail(path, messageOf(error), error);
    }
  }

  fail(path: KeyPath, problem: string, cause?: unknown): never {
    throw new TinkerforgeError("syntax", `${this.placeOf(path)}: ${problem}`, { cause });
  }

  /** Such as `rig.yaml:7: fixtures.spot.address`. */
  placeOf(path: KeyPath): string {
    const { keys, offset } = this.locate(path);
    return keys.length > 0 ? `${this.lineAt(offset)}: ${keys.join(".")}` : this.lineAt(offset);
  }

  /** The path as the file spells it, and the place of its deepest entry that exists. */
  locate(path: KeyPath): { keys: (string | number)[]; offset: number } {
    let node: unknown = this.document.contents;
    let offset = 0;
    const keys = path.map((key) => {
      const pair = isMap(node) ? pairIn(node, String(key)) : undefined;
      const marker = isSeq(node) ? node.items[key as number] : pair?.key;
      if (isNode(marker)) offset = marker.range?.[0] ?? offset;
      // A short form leaves out a level, so a key that is not there is skipped.
      node = pair ? pair.value : (marker ?? node);
      return pair ? String(pair.key) : key;
    });
    return { keys, offset };
  }

  private checkKeysAndAliases(): void {
    let aliasCount = 0;
    const anchors = new Set<string>();
    visit(this.document, (_key, node) => {
      if (isNode(node) && !isAlias(node) && node.anchor) anchors.add(node.anchor);
      if (isAlias(node) && !anchors.has(node.source)) {
        throw this.errorAt(node.range?.[0], `no anchor &${node.source} comes before this alias`);
      }
      if (isAlias(node) && ++aliasCount > MAX_ALIASES) {
        throw this.errorAt(node.range?.[0], `more than ${MAX_ALIASES} aliases`);
      }
      if (!isMap(node)) return;
      const seen = new Set<string>();
      for (const { key } of node.items) {
        if (!isScalar(key)) throw this.errorAt(node.range?.[0], "a key must be a single value");
        const name = foldName(String(key.source));
        if (seen.has(name)) throw this.errorAt(key.range?.[0], `the key ${quote(String(key.source))} is there twice`);
        seen.add(name);
      }
    });
  }

  private errorAt(offset: number | undefined, problem: string): TinkerforgeError {
    return new TinkerforgeError("syntax", `${this.lineAt(offset ?? 0)}: ${problem}`);
  }

  private lineAt(offset: number): string {
    return `${this.path}:${Math.max(1, this.lines.linePos(offset).line)}`;
  }
}

/** The entry for a key, however the file spells it. */
export function pairIn(map: YAMLMap, key: string): YAMLMap["items"][number] | undefined {
  return map.items.find((pair) => foldName(String(pair.key)) === foldName(key));
}
