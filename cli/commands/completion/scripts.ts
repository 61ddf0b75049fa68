// Each script hands the line up to the cursor to `tinkerforge __complete`, and gets one candidate a line. Candidates
// can come from devices and files, so no script lets its shell expand them.

/** The answer that asks the shell to complete file names. */
export const FILES = ":files";

const BASH = `_tinkerforge() {
  local line=\${COMP_LINE:0:COMP_POINT} candidate
  # Bash replaces only what follows the last = or : of the word.
  local word=\${line##* }
  local kept=\${word%"\${word##*[=:]}"}
  COMPREPLY=()
  while IFS= read -r candidate; do
    case $candidate in
      ${FILES}) compopt -o default; return ;;
      *[=:]) compopt -o nospace ;;
    esac
    printf -v candidate %q "\${candidate#"$kept"}"
    COMPREPLY+=("$candidate")
  done < <(tinkerforge __complete "$line" 2>/dev/null)
}
complete -F _tinkerforge tinkerforge tinkerforge_mqtt
`;

const ZSH = `#compdef tinkerforge tinkerforge_mqtt
_tinkerforge() {
  local -a candidates
  candidates=(\${(f)"$(tinkerforge __complete "\${words[1,CURRENT-1]} $PREFIX" 2>/dev/null)"})
  if [[ $candidates == ${FILES} ]]; then
    _files
  else
    compadd -S '' -- \${(M)candidates:#*[=:]}
    compadd -- \${candidates:#*[=:]}
  fi
}
if [[ $funcstack[1] == _tinkerforge ]]; then _tinkerforge; else compdef _tinkerforge tinkerforge tinkerforge_mqtt; fi
`;

const FISH = `function __tinkerforge_complete
    set -l candidates (tinkerforge __complete (commandline -cp | string collect) 2>/dev/null)
    if test "$candidates" = ${FILES}
        __fish_complete_path (commandline -ct)
    else
        string join -- \\n $candidates
    end
end
complete -c tinkerforge -c tinkerforge_mqtt -f -a '(__tinkerforge_complete)'
`;

export const SCRIPTS: ReadonlyMap<string, string> = new Map([
  ["bash", BASH],
  ["zsh", ZSH],
  ["fish", FISH],
]);
