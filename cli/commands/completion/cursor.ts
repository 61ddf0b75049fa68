import type { Option } from "../../grammar/options.ts";

/** Thrown when the walk along a line has reached the word being typed. */
export class Reached {
  constructor(readonly candidates: readonly string[]) {}
}

type Offer = () => readonly string[] | Promise<readonly string[]>;

/** Walks the finished words of a line. It is lenient where the parser is strict, since the line is not done yet. */
export class Cursor {
  readonly given = new Map<string, string>();

  constructor(
    private readonly words: string[],
    readonly typed: string,
    /** Candidates for an option's value that its table does not list. */
    private readonly offerValue: (option: Option) => ReturnType<Offer>,
  ) {}

  /**
   * Skips options and returns the next argument. At the end of the line it throws what `offer`, or the options, can
   * complete.
   */
  async next(options: readonly Option[], offer: Offer = () => []): Promise<string> {
    for (let word = this.words.shift(); word !== undefined; word = this.words.shift()) {
      if (!word.startsWith("--")) return word;
      const [name = "", inline] = word.slice(2).split(/=(.*)/s);
      const option =
        name === ""
          ? undefined
          : (options.find((each) => each.name === name) ?? options.find((each) => each.name.startsWith(name)));
      const value = option?.value ? (inline ?? this.words.shift()) : "";
      if (option && value === undefined) throw new Reached(option.choices ?? (await this.offerValue(option)));
      if (option) this.given.set(option.name, value as string);
    }
    throw new Reached(this.typed.startsWith("-") ? options.map(({ name }) => `--${name}`) : await offer());
  }
}
