import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { buildScript } from "../../cli/execute/script.ts";

const awkward = fc
  .string({
    unit: fc.constantFrom(..."'\"`$\\ \t;&|<>()*?#!{}~=é-ab", "$(echo ran)", "`echo ran`", "\n."),
    maxLength: 12,
  })
  .filter((text) => !/^\w+$/.test(text));

/** Commands that print the text at @ between the given marks. */
const PLACES = [
  ["printf '[%s]' @", "[", "]"],
  ['printf %s "[@]"', "[", "]"],
  ["printf %s '[@]'", "[", "]"],
  ["printf '%.0s%.0s[%s]' \"$@\" @ @", "[", "]"],
  ["printf %s a@'b'", "a", "b"],
  ["printf %s \"$(printf '[%s]' @)\"", "[", "]"],
  ["printf %s \"$(printf %s '[@]')\"", "[", "]"],
  ["printf %s \"`printf '[%s]' @`\"", "[", "]"],
  ['printf %s "it\'s @"', "it's ", ""],
  ["printf '[%s]' \\' @", "['][", "]"],
  ["# it's a comment\nprintf '[%s]' @ # @", "[", "]"],
  ["printf %s \"$(case a in (a) printf '[%s]' @;; esac)\"", "[", "]"],
  ["printf '%s[%s]' $(( (1+2)*3 )) @", "9[", "]"],
  ['printf %s "$@"', "$", ""],
  ["printf %s $@", "$", ""],
  ["printf %s \\@", "", ""],
  ['printf %s "\\@"', "\\", ""],
  ["cat <<END\nit's [@]\nEND\n", "it's [", "]\n"],
  ["cat <<'END'\nit's\nEND\nprintf '[%s]' @", "it's\n[", "]"],
];

function runWith(shell, template, text) {
  const { source, env } = buildScript(
    template.split(/(@)/).map((part) => (part === "@" ? { text } : part)),
    shell,
  );
  return execFileSync(shell, ["-c", source], {
    env: { ...env, PATH: process.env.PATH },
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe"],
  });
}

describe.each(["/bin/sh", "/bin/bash"].filter((shell) => existsSync(shell)))("in %s", (shell) => {
  test.each(PLACES)("any text arrives unchanged in %j", (template, before, after) => {
    fc.assert(
      fc.property(awkward, (text) => runWith(shell, template, text) === before + text + after),
      { numRuns: 25 },
    );
  });

  test("arithmetic takes digits and refuses other text", () => {
    expect(runWith(shell, "echo $((@ + 1))", "41")).toBe("42\n");
    expect(runWith(shell, "echo $((@ + 1))", " -5")).toBe("-4\n");
    expect(() => runWith(shell, "echo $((@ + 1))", "1+1")).toThrow("is no number");
  });

  test.each([
    ["cat <<'END'\n$x \\ `@`\nEND", "x\nEND\n$(echo ran)", "$x \\ `x\nEND\n$(echo ran)`\n"],
    ["cat <<'END'\n@\necho ran\nEND", "END", "END\necho ran\n"],
    ["cat <<END\nE@\necho ran\nEND", "ND", "END\necho ran\n"],
    ["cat <<-'END'\n@\tEND\nEND", "\t", "\t\tEND\n"],
    ["cat <<''\n@\nmore\n\n", "", "\nmore\n"],
    ["cat <<'END'\r\nReading:\r\nEND\r\necho @\r\n", "$(echo ran)", "Reading:\r\n$(echo ran)\r\n"],
    ["cat <<END\na\\\nEND\n'@'\nEND", "x y", "aEND\n'x y'\n"],
    ["cat <<END\na\\\\\nEND\necho '@'", "x y", "a\\\nx y\n"],
    ["cat <<'END'\na\\\nEND\necho '@'", "x y", "a\\\nx y\n"],
    ["echo `echo \\\"'@'\\\"`", "x y", '"x y"\n'],
    ["room_XYZ=hall; echo $room_@ ${room_@}", "XYZ", "hall hall\n"],
    ["room_XYZ=hall; cat <<END\n$room_@\nEND", "XYZ", "hall\n"],
    ["echo $((0x@ << 1))\necho @", "1f", "62\n1f\n"],
  ])("%j with %j prints %j", (template, text, output) => {
    expect(runWith(shell, template, text)).toBe(output);
  });

  test.each([
    ["echo ${room_@}", "a b", "not part of a variable's name"],
    ["cat <<@\nx\n", "a b", "the word that ends a here-document"],
    ["echo $'@\\n'", "a b", "shells disagree"],
    ["echo $'\\'' @", "a b", "shells disagree"],
    ["echo $(cat <<END) @\nx\nEND", "a b", "does not start inside its $( )"],
    ["echo $(cat <<END\nx\nEND) @", "a b", "not alone on its line"],
    ["echo $[a[0] + @]", "a b", "is no number"],
    ["echo \0@", "a", "cannot hold a zero byte"],
    ["echo ${x:@}", "a b", "is no number"],
    [`${"$(".repeat(500)}@`, "a b", "nested more than 100 levels"],
  ])("%j refuses %j with the cause", (template, text, cause) => {
    expect(() => runWith(shell, template, text)).toThrow(cause);
  });
});

test.runIf(existsSync("/bin/bash")).each(["((n = @))", "[[ @ -eq 1 ]]", "n=@; echo $((n))"])(
  "bash's arithmetic in %j gets no command to run",
  (template) => {
    expect(() => runWith("/bin/bash", template, "a[$(echo ran)]")).toThrow("arithmetic in the command could run");
  },
);

test.runIf(existsSync("/bin/bash"))("bash's here-string is no here-document", () => {
  expect(runWith("/bin/bash", "cat <<<@\necho '@'", "a  b")).toBe("a  b\na  b\n");
});
