import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { buildScript } from "../../cli/shell/execute/script.ts";

const awkward = fc.string({
  unit: fc.constantFrom(..."'\"`$\\ \t;&|<>()*?#!{}~=é-ab", "$(echo ran)", "`echo ran`", "\n."),
  maxLength: 12,
});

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
  ['printf %s "\\@"', "\\", ""],
  ["cat <<END\nit's [@]\nEND\n", "it's [", "]\n"],
  ["cat <<'END'\nit's\nEND\nprintf '[%s]' @", "it's\n[", "]"],
];

function runWith(shell, template, text) {
  const { source, env } = buildScript(template.split(/(@)/).map((part) => (part === "@" ? { text } : part)));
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
    expect(() => runWith(shell, "echo $((@ + 1))", "a[$(echo ran)]")).toThrow("is no number");
  });

  test("a quoted here-document takes text that cannot end it", () => {
    expect(runWith(shell, "cat <<'END'\n@\nEND", "$(echo ran)")).toBe("$(echo ran)\n");
    expect(() => runWith(shell, "cat <<'END'\n@\nEND", "END")).toThrow("could end the here-document");
    expect(() => runWith(shell, "cat <<'END'\n@\nEND", "x\nEND\necho ran")).toThrow("could end the here-document");
  });

  test("blank text cannot leave a quoted here-document's delimiter alone on its line", () => {
    expect(runWith(shell, "cat <<'END'\n@\nEND", "")).toBe("\n");
    expect(runWith(shell, "cat <<'END'\n@END\nEND", "x")).toBe("xEND\n");
    expect(() => runWith(shell, "cat <<'END'\n@END\nEND", "")).toThrow("could end the here-document");
    expect(() => runWith(shell, "cat <<-'END'\n@\tEND\nEND", "\t")).toThrow("could end the here-document");
    expect(() => runWith(shell, "cat <<''\n@\nmore\n\n", "")).toThrow("could end the here-document");
  });
});
