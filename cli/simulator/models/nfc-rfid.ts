import { demand, type Hardware, type Model } from "../model.ts";
import { tolerating } from "./tolerance.ts";

const NO_TAG = 255;
const MIFARE_CLASSIC = 0;
const TYPE_1 = 1;
/** By tag type. */
const TAGS = [
  { pageSize: 16, pages: 64, id: [0xa1, 0xb2, 0xc3, 0xd4] },
  { pageSize: 8, pages: 64, id: [0x11, 0x22, 0x33, 0x44] },
  { pageSize: 4, pages: 64, id: [0x04, 0x11, 0x22, 0x33, 0x44, 0x55, 0x66] },
];
const TAG_SYMBOLS = {
  group: "tag",
  values: { "tag-mifare-classic": 0, "tag-type1": 1, "tag-type2": 2, "tag-none": NO_TAG },
};
const STEP = { requestId: 2, authenticate: 3, write: 4, read: 5 };
/** Added to a step's state once it has ended. */
const IDLE = 128;
const FAILED = 64;
/** An estimate: the reader chip decides. */
const STEP_MS = 20;
const NO_ANSWER_MS = 50;
const PAUSE_AFTER_ERROR_MS = 100;
const STARTUP_MS = 1100;
const INITIALIZING = 0;
const TRANSFER_SIZE = 16;
const PAGES_PER_SECTOR = 4;

/** The state machine of firmware 2.0.1, with a type 2 tag in front of it unless a scenario says otherwise. */
export function nfcRfid(hardware: Hardware): Model {
  let state = IDLE;
  let presentType = 2;
  let requestedType = MIFARE_CLASSIC;
  let pausedUntil = 0;
  let customId: number[] | undefined;
  let selected: { type: number; id: number[]; sector?: number } | undefined;
  let lastId: [type: number, id: number[]] = [0, []];
  let buffer: number[] = [];

  const enter = (next: number): void => {
    state = next;
    hardware.emit("state-changed", state, state >= IDLE);
  };
  // When a simulation begins, its devices have long been on.
  if (hardware.retained.has("has started")) {
    state = INITIALIZING;
    hardware.timers.after(STARTUP_MS, () => enter(IDLE));
  }
  hardware.retained.set("has started", true);

  const run = (step: number, attempt: () => unknown): void => {
    demand(state >= IDLE);
    enter(step);
    const pauseMs = Math.max(0, pausedUntil - performance.now());
    hardware.timers.after(pauseMs + (presentType === NO_TAG ? NO_ANSWER_MS : STEP_MS), () => {
      const hasWorked = attempt();
      // Any error loses the selection.
      if (!hasWorked) {
        selected = undefined;
        pausedUntil = performance.now() + PAUSE_AFTER_ERROR_MS;
      }
      enter(step + IDLE + (hasWorked ? 0 : FAILED));
    });
  };
  /**
   * The 16 bytes from a page on, if the selected tag has them and allows it. A tag keeps its memory while it is away.
   */
  const reach = (page: number): Uint8Array | undefined => {
    const tag = selected && TAGS[selected.type];
    if (
      !selected ||
      !tag ||
      (selected.type === MIFARE_CLASSIC && selected.sector !== Math.floor(page / PAGES_PER_SECTOR))
    ) {
      return undefined;
    }
    const key = `tag ${selected.type} ${selected.id}`;
    if (!hardware.retained.has(key)) hardware.retained.set(key, new Uint8Array(tag.pages * tag.pageSize));
    const bytes = (hardware.retained.get(key) as Uint8Array).subarray(
      page * tag.pageSize,
      page * tag.pageSize + TRANSFER_SIZE,
    );
    return bytes.length === TRANSFER_SIZE ? bytes : undefined;
  };
  const select = (type: number): boolean => {
    const tag = TAGS[presentType];
    // An unknown type finds any tag but one of type 1.
    const isFound = tag && (TAGS[type] ? type === presentType : presentType !== TYPE_1);
    selected = isFound ? { type: presentType, id: customId ?? tag.id } : undefined;
    if (selected) lastId = [type, selected.id];
    return selected !== undefined;
  };
  const unlock = (page: number, keyNumber: number, key: number[]): boolean => {
    // A new tag opens with key A, all ones.
    if (selected?.type !== MIFARE_CLASSIC || keyNumber !== 0 || key.some((byte) => byte !== 0xff)) return false;
    selected.sector = Math.floor(page / PAGES_PER_SECTOR);
    return true;
  };
  /** The firmware does not look at the tag's verdict, so a write that the tag refuses ends as ready too. */
  const write = (page: number, data: number[]): boolean => {
    if (!selected || !TAGS[requestedType]) return false;
    reach(page)?.set(data);
    return true;
  };
  const read = (page: number): boolean => {
    const bytes = reach(page);
    if (bytes) buffer = [...bytes];
    return bytes !== undefined;
  };

  return tolerating(
    hardware,
    { "tag-type": "unchecked", "key-number": "unchecked" },
    {
      handlers: {
        "get-state": () => [state, state >= IDLE],
        "request-tag-id": (type: number) => {
          run(STEP.requestId, () => select(type));
          requestedType = type;
        },
        "get-tag-id": () => [lastId[0], lastId[1].length, lastId[1]],
        "authenticate-mifare-classic-page": (page: number, keyNumber: number, key: number[]) => {
          demand(requestedType === MIFARE_CLASSIC);
          run(STEP.authenticate, () => unlock(page, keyNumber, key));
        },
        "write-page": (page: number, data: number[]) => run(STEP.write, () => write(page, data)),
        "request-page": (page: number) => run(STEP.read, () => read(page)),
        "get-page": () => [buffer],
      },
      inputs: {
        tag: {
          field: { type: "uint8", symbols: TAG_SYMBOLS },
          apply(type: number) {
            presentType = type;
            selected = undefined;
          },
        },
        "tag-id": {
          field: { type: "uint8", length: 7, isStream: true },
          apply(id: number[]) {
            customId = id;
            selected = undefined;
          },
        },
      },
    },
  );
}
