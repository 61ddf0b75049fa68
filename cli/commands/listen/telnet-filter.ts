const NUL = 0x00;
const LF = 0x0a;
const CR = 0x0d;
const SE = 240;
const SB = 250;
const WILL = 251;
const IAC = 255;
const MAX_SUBNEGOTIATION_BYTES = 1024;

type State = "text" | "after-cr" | "command" | "option" | "subnegotiation" | "subnegotiation-command";

/**
 * Drops telnet negotiation from a byte stream. Its marker, 0xFF, never occurs in UTF-8, so other clients lose nothing.
 */
export class TelnetFilter {
  private state: State = "text";
  private skipped = 0;

  push(chunk: Buffer): Buffer {
    if (this.state === "text" && !chunk.includes(IAC) && !chunk.includes(CR)) return chunk;
    const kept: number[] = [];
    for (const byte of chunk) this.state = this.step(byte, kept);
    return Buffer.from(kept);
  }

  private step(byte: number, kept: number[]): State {
    switch (this.state) {
      case "command":
        this.skipped = 0;
        if (byte >= SE && byte < IAC) return byte === SB ? "subnegotiation" : byte >= WILL ? "option" : "text";
        // No command after all, so the line gets its error for invalid UTF-8.
        kept.push(IAC, byte);
        return "text";
      case "option":
        // No client negotiates option 10; this is a line that ends in two stray bytes.
        if (byte === LF) kept.push(IAC, LF);
        return "text";
      case "subnegotiation":
      case "subnegotiation-command":
        if (this.state === "subnegotiation-command" && byte === SE) return "text";
        if (++this.skipped <= MAX_SUBNEGOTIATION_BYTES) {
          return byte === IAC && this.state === "subnegotiation" ? "subnegotiation-command" : "subnegotiation";
        }
        kept.push(IAC, byte);
        return "text";
      default:
        if (byte === IAC) return "command";
        // In character mode, telnet sends the return key as CR NUL.
        kept.push(byte === NUL && this.state === "after-cr" ? LF : byte);
        return byte === CR ? "after-cr" : "text";
    }
  }
}
