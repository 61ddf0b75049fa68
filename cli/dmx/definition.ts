import type { Definition } from "../grammar/definition.ts";
import type { Option } from "../grammar/options.ts";

const FADE: Option = { name: "fade", value: "time", help: "get there gradually, such as in 2s or 500ms" };
const ALLOW_STROBE: Option = { name: "allow-strobe", help: "permit values that make a fixture strobe" };
const MODE: Option = { name: "mode", value: "mode", help: "which mode of a .json or .qxf fixture file" };

const scenes = (): Promise<typeof import("./commands/scene.ts")> => import("./commands/scene.ts");
const patch = (): Promise<typeof import("./commands/patch.ts")> => import("./commands/patch.ts");

const giveUp = (fallback: string): Option => ({
  name: "give-up",
  value: "time",
  help: `how long to wait for a lost daemon or Bricklet, or never (default: ${fallback})`,
  choices: ["never"],
});

export const DMX_COMMAND: Definition = {
  name: "dmx",
  summary: "Control lights through a DMX Bricklet",
  options: [
    { name: "uid", value: "uid", help: "the DMX Bricklet (default: the rig's, or the only one)" },
    {
      name: "rig",
      value: "file",
      help: "the rig (default: TINKERFORGE_RIG, ./rig.yaml, or rig.yaml in ~/.config/tinkerforge)",
    },
  ],
  examples: ["dmx patch add par par-rgb-7ch A001", "dmx set par --color orange --fade 2s"],
  devices: ["dmx-bricklet"],
  loadSuggester: async () => (await import("./commands/suggest.ts")).suggest,
  commands: [
    {
      name: "channels",
      summary: "Set raw levels, or print them",
      operands: "[channel=level...]",
      options: [FADE],
      examples: ["dmx channels 1=255 5-8=50%", "dmx channels 1-3=10,20,30"],
      load: async () => (await import("./commands/channels.ts")).channels,
    },
    {
      name: "set",
      summary: "Change fixtures and leave the rest alone",
      operands: "<fixture|group|all...> [channel=value...]",
      options: [
        { name: "color", value: "colour", help: "a name, hex or r,g,b" },
        { name: "xy", value: "x,y", help: "a CIE 1931 chromaticity, for calibrated fixtures" },
        { name: "kelvin", value: "kelvin", help: "a colour temperature from 1000 to 25000" },
        { name: "clip", help: "take the nearest colour if the one asked for is out of gamut" },
        { name: "dimmer", value: "level", help: "the brightness, as a percentage or 0 to 255; +10% and -10% step it" },
        FADE,
        ALLOW_STROBE,
        { name: "dry-run", help: "print the levels that it would set on a dark stage, without a daemon" },
      ],
      examples: [
        "dmx set all --color '#ff8000' --dimmer 40%",
        "dmx set right --xy 0.3127,0.3290",
        "dmx set head pan=50% gobo-wheel=open --fade 2s",
      ],
      load: async () => (await import("./commands/set.ts")).set,
    },
    {
      name: "get",
      summary: "Print the values of fixtures by channel name",
      operands: "[fixture|group...]",
      load: async () => (await import("./commands/get.ts")).get,
    },
    {
      name: "blackout",
      summary: "Take all intensity to zero, and end running fades, sequences and bridges",
      options: [{ name: "all", help: "zero every channel, as happens without a rig" }, FADE],
      load: async () => (await import("./commands/blackout.ts")).blackout,
    },
    {
      name: "stop",
      summary: "End running fades and sequences, and leave the levels",
      load: async () => (await import("./commands/stop.ts")).stop,
    },
    {
      name: "scene",
      summary: "Save and recall looks",
      commands: [
        {
          name: "save",
          summary: "Store the present values of all or some fixtures in the rig",
          operands: "<scene> [fixture|group...]",
          load: async () => (await scenes()).saveScene,
        },
        {
          name: "recall",
          summary: "Set the channels that a scene names",
          operands: "<scene>",
          options: [FADE, ALLOW_STROBE],
          load: async () => (await scenes()).recallScene,
        },
        { name: "list", summary: "List the scenes and sequences", load: async () => (await scenes()).listScenes },
        {
          name: "delete",
          summary: "Remove a scene from the rig",
          operands: "<scene>",
          load: async () => (await scenes()).deleteScene,
        },
      ],
    },
    {
      name: "play",
      summary: "Run a sequence of scenes",
      operands: "<sequence>",
      options: [
        { name: "loop", help: "repeat until interrupted" },
        { name: "repeat", value: "count", help: "play it this many times" },
        { ...FADE, help: "the fade of steps that state none" },
        ALLOW_STROBE,
        giveUp("20s with --loop, else 0s"),
      ],
      load: async () => (await import("./commands/play.ts")).play,
    },
    {
      name: "patch",
      summary: "Edit the rig's fixtures",
      commands: [
        {
          name: "add",
          summary: "Add a fixture, by default after the last, and create the rig if there is none",
          operands: "<name> [profile] [address]",
          options: [
            { name: "profile", value: "profile", help: "the profile, if it is not an operand" },
            { name: "address", value: "address", help: "the address, if it is not an operand" },
            MODE,
          ],
          examples: ["dmx patch add par par-rgb-7ch A001", "dmx patch add head ./downloaded.json 20 --mode 16bit"],
          load: async () => (await patch()).addFixture,
        },
        {
          name: "remove",
          summary: "Remove a fixture from the rig and its groups",
          operands: "<fixture>",
          options: [{ name: "force", help: "remove its values from scenes too" }],
          load: async () => (await patch()).removeFixture,
        },
        { name: "list", summary: "List the fixtures by address", load: async () => (await patch()).listFixtures },
      ],
    },
    {
      name: "profile",
      summary: "List the profiles, or the slots of one",
      operands: "[profile|file|fixture]",
      options: [
        MODE,
        { name: "ranges", help: "list the channel and range names that set takes instead" },
        { name: "roles", help: "show what each channel is taken to mean, and why" },
      ],
      load: async () => (await import("./commands/profile.ts")).profile,
    },
    {
      name: "monitor",
      summary: "Watch the levels, as master or slave",
      options: [
        { name: "duration", value: "time", help: "stop after this time, such as 10s (default: run until interrupted)" },
      ],
      load: async () => (await import("./commands/monitor.ts")).monitor,
    },
    {
      name: "bridge",
      summary: "Make the Bricklet an Art-Net or sACN node",
      options: [
        { name: "artnet", value: "universe", help: "receive this Art-Net port-address, 0 to 32767" },
        { name: "sacn", value: "universe", help: "receive this sACN universe, 1 to 63999" },
        {
          name: "address",
          value: "address",
          help: "the address or interface to listen on; 0.0.0.0 is all, which broadcast needs (default: 127.0.0.1)",
        },
        { name: "port", value: "port", help: "the UDP port (default: 6454 for Art-Net, 5568 for sACN)" },
        giveUp("never"),
      ],
      load: async () => (await import("./commands/bridge.ts")).bridge,
    },
    {
      name: "serve",
      summary: "Be a DMX Bricklet in software, whose line is a USB interface or the network",
      operands: "[-- command...]",
      options: [
        {
          name: "output",
          value: "output",
          help: "udmx, open-dmx:<tty>, enttec:<tty>, artnet://<host>/<universe> or sacn://[host]/<universe>; may be repeated",
          choices: ["udmx", "open-dmx:", "enttec:", "artnet://", "sacn://"],
        },
        { name: "list", help: "list the interfaces that could be outputs, without sending to any" },
        { name: "address", value: "address", help: "the address to listen on (default: 127.0.0.1)" },
        {
          name: "port",
          value: "port",
          help: "the port to listen on (default: the rig's or 4223, or a free one around a command)",
        },
      ],
      examples: ["dmx serve --output udmx", "dmx serve --output artnet://node.local/0 -- ./show.sh"],
      load: async () => (await import("./commands/serve.ts")).serve,
    },
  ],
};
