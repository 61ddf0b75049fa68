// Builds commands from shell constructs, and lets the real shells judge what becomes of awkward text in them.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { buildScript } from "../../cli/execute/script.ts";
import { scratchFolder } from "../support/cli.ts";

const STAND_IN = "Zq9Zq";
const SHELLS = [["/bin/dash"], ["/bin/bash", "--posix"]].filter(([path]) => existsSync(path));
const RUNS = ["$(touch ran)", "`touch ran`", "';touch ran;'", '";touch ran;"', "\nEND\ntouch ran\n", "a[$(touch ran)]"];

const text = fc.oneof(
  fc.string({ unit: fc.constantFrom(..."'\"`$\\ \t\r\n;&|<>()*?#!{}~=é-aE", "END", ...RUNS), maxLength: 5 }),
  fc.constantFrom("END", "", ...RUNS),
);

const joined = (parts, joint = "", maxLength = 3) =>
  fc.array(parts, { minLength: 1, maxLength }).map((each) => each.join(joint));
const wrapped = (inner, ...forms) =>
  fc.tuple(inner, fc.constantFrom(...forms)).map(([body, form]) => form.replace("…", () => body));

/** A template has @ for the text, and prints it only between other characters, since $( ) drops final newlines. */
const { script } = fc.letrec((tie) => {
  const deeper = (shallow, ...deep) => fc.oneof({ maxDepth: 3, depthIdentifier: "shell" }, shallow, ...deep);
  const substitution = fc.oneof(
    wrapped(tie("script"), "$( …\n)"),
    tie("script").map((body) => `\`${body.replace(/[\\`]/g, "\\$&")}\n\``),
  );
  const expanding = deeper(
    fc.constantFrom("[@]", "[@]", "it's", "\\$x", "\\\\", " # ", ")", "<<'END'", "$((1<<2))", "${x:-[@]}"),
    substitution,
  );
  const word = fc.oneof(
    fc.constantFrom(
      "a@b",
      "'[@]'",
      "'\"@\"'",
      "\\'",
      "a#@.",
      "'<<\"END\"'",
      "case",
      "${x:-'[@]'}",
      "\"${x:-'@'}\"",
      "'$(@)'",
    ),
    wrapped(joined(expanding), '"…"'),
  );
  const literalLine = fc.constantFrom(
    "[@]",
    "@\n.",
    "$x `a` @ \\",
    'it\'s "@"',
    " END",
    "END\r",
    "$(touch ran)",
    "(",
    "touch ran",
  );
  const announcers = (...words) =>
    words.flatMap((end) => [`cat <<${end}\n…\nEND`, `cat <<- ${end} | cat # it's\n\t…\n\tEND`]);
  const document = fc.oneof(
    wrapped(
      joined(literalLine, "\n"),
      ...announcers("'END'", '"END"', "\\END", "E'N'D"),
      "cat <<A; cat <<'END'\n[@]\nA\n…\nEND",
    ),
    wrapped(
      joined(
        fc.oneof(
          expanding.filter((line) => !/\n\t*END/.test(line)),
          fc.constantFrom('"@"', "@\n.", "\\\nEND."),
        ),
        "\n",
      ),
      ...announcers("END"),
    ),
    fc.constant("cat <<'END'\r\n[@]\r\nEND\r"),
  );
  const compound = wrapped(
    tie("script"),
    "case a in a) …\n;; esac",
    "case a in\n(b) ;;\ncase|a) …\nesac",
    "if true; then …\nfi",
    "( …\n)",
    "{ …\n} | cat",
    "f() { …\n}; f",
  );
  const command = deeper(
    wrapped(joined(word, " "), "printf '<%s>' …", "printf '<%s>' \\\n… # it's @ ("),
    document,
    compound,
  );
  return { script: joined(command, "\n", 2) };
});

test.each(SHELLS.map((shell) => [shell.join(" "), shell]))(
  "in %s, text arrives intact or is refused, and never runs",
  (_name, [shell, ...flags]) => {
    const cwd = scratchFolder();
    const run = ({ source, env }) =>
      spawnSync(shell, [...flags, "-c", source], {
        cwd,
        env: { ...env, PATH: process.env.PATH },
        encoding: "utf8",
        stdio: ["ignore", "pipe", "pipe"],
      });
    let intact = 0;
    const property = fc.property(script, text, (template, awkward) => {
      // The yardstick is the shell's own reading of the template with a plain word pasted in.
      const expected = run({ source: template.replaceAll("@", STAND_IN) });
      fc.pre(expected.stderr === "" && expected.stdout.includes(STAND_IN));
      let built = { source: "" };
      try {
        built = buildScript(
          template.split(/(@)/).map((part) => (part === "@" ? { text: awkward } : part)),
          shell,
        );
      } catch (error) {
        expect(error.message).toContain("cannot pass on the text");
        return;
      }
      const { stdout, stderr } = run(built);
      expect({ stdout, stderr, files: readdirSync(cwd) }).toEqual({
        stdout: expected.stdout.replaceAll(STAND_IN, () => awkward),
        stderr: "",
        files: [],
      });
      intact++;
    });
    const numRuns = Number(process.env.RUNS ?? 100);
    fc.assert(property, { numRuns });
    expect(intact).toBeGreaterThan(0.8 * numRuns);
  },
  120_000,
);
