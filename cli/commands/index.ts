import { DISPLAYS } from "../devices/displays.ts";
import { DMX_COMMAND } from "../dmx/definition.ts";
import type { Definition } from "../grammar/definition.ts";
import { MQTT_COMMAND } from "../mqtt/definition.ts";
import { CHECK_COMMAND } from "./check/definition.ts";
import { METRICS_COMMAND } from "./metrics/definition.ts";
import { READ_COMMAND } from "./read/definition.ts";

/** The commands that the Shell bindings do not have. */
export const ADDED_COMMANDS: readonly Definition[] = [
  {
    name: "batch",
    summary: "Run lines as listen takes them, from a file or standard input, over one connection",
    operands: "[file]",
    options: [{ name: "keep-going", help: "go on after a failed line, and exit with the code of the first" }],
    examples: ["batch set-up.txt", "batch --keep-going < calls.txt"],
    load: async () => (await import("./batch.ts")).batch,
  },
  CHECK_COMMAND,
  {
    name: "completion",
    summary: "Print the completion script for a shell",
    operands: "<bash|zsh|fish>",
    load: async () => (await import("./completion/completion.ts")).completion,
  },
  {
    name: "display",
    summary: "Show text or a picture on an LCD or OLED",
    devices: Object.keys(DISPLAYS),
    commands: [
      {
        name: "text",
        summary: "Write Unicode text, from the arguments or standard input",
        operands: "<uid> [text...]",
        options: [
          { name: "line", value: "number", help: "the first line to write, from 0 (default: 0)" },
          { name: "position", value: "number", help: "the column where each line starts, from 0 (default: 0)" },
          { name: "clear", help: "blank the display first" },
        ],
        examples: ["display text @ --line 1 '23.5 °C'", "display text Lcd --clear < message.txt"],
        load: async () => (await import("./display/text.ts")).displayText,
      },
      {
        name: "image",
        summary: "Scale and dither a PNG, JPEG, GIF or BMP onto a graphic display",
        operands: "<uid> <file>",
        options: [{ name: "invert", help: "swap light and dark" }],
        load: async () => (await import("./display/image.ts")).displayImage,
      },
    ],
  },
  DMX_COMMAND,
  METRICS_COMMAND,
  MQTT_COMMAND,
  READ_COMMAND,
  {
    name: "serial",
    summary: "Connect standard input and output to an RS232 Bricklet, byte for byte",
    operands: "<uid>",
    devices: ["rs232-bricklet", "rs232-v2-bricklet"],
    options: [
      { name: "baud", value: "rate", help: "set the baud rate; a setting that is not given stays as it is" },
      {
        name: "parity",
        value: "parity",
        help: "none, odd, even, mark or space",
        choices: ["none", "odd", "even", "mark", "space"],
      },
      { name: "stop-bits", value: "number", help: "1 or 2", choices: ["1", "2"] },
      { name: "word-length", value: "bits", help: "5 to 8", choices: ["5", "6", "7", "8"] },
      {
        name: "flow-control",
        value: "kind",
        help: "off, software or hardware",
        choices: ["off", "software", "hardware"],
      },
      { name: "wait", value: "time", help: "once all input is sent, end after this much silence (default: 500ms)" },
    ],
    examples: ["serial @ --baud 9600", "serial Com --wait 2s < request.bin > reply.bin"],
    load: async () => (await import("./serial/serial.ts")).serial,
  },
  {
    name: "simulate",
    summary: "Run a Brick Daemon in software, alone or around a command",
    operands: "[-- command...]",
    options: [
      { name: "address", value: "address", help: "the address to listen on (default: 127.0.0.1)" },
      { name: "port", value: "port", help: "the port to listen on (default: 4223, or a free one around a command)" },
      { name: "secret", value: "secret", help: "admit only clients with this secret (default: the global --secret)" },
      { name: "device", value: "device:uid", help: "add a device; repeat for more (default: a small stack)" },
      {
        name: "scenario",
        value: "file",
        help: "take the devices, and what their inputs do over time, from a YAML file",
      },
      {
        name: "link",
        value: "kind",
        help: "be as slow and strict as usb, ethernet, wifi or a round trip such as 30ms",
        choices: ["usb", "ethernet", "wifi"],
      },
      {
        name: "sweep",
        value: "period",
        help: "let readings run through their range in this time, so that thresholds fire",
      },
      { name: "watch", help: "show displays, pins and DMX levels as they change" },
    ],
    examples: ["simulate", "simulate --device dmx-bricklet:Dmx -- ./my-script.sh"],
    load: async () => (await import("./simulate/simulate.ts")).simulate,
  },
  {
    name: "thermal",
    summary: "Show or save the picture of a Thermal Imaging Bricklet",
    operands: "<uid>",
    devices: ["thermal-imaging-bricklet"],
    options: [
      { name: "output", value: "file", help: "save the picture instead of showing it: as .png, or as .csv in °C" },
      { name: "watch", help: "keep updating until interrupted" },
    ],
    examples: ["thermal @ --watch", "thermal @ --output room.png"],
    load: async () => (await import("./thermal/thermal.ts")).thermal,
  },
];
