# Bash completion. It asks the command for its options, so it cannot fall behind.
_trueup() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} form=() help choices
  [[ ${COMP_WORDS[1]} =~ ^(batch|cluster|fit|serve)$ ]] && ((COMP_CWORD > 1)) && form=("${COMP_WORDS[1]}")
  help=$("$1" "${form[@]}" --help 2>/dev/null)
  if [[ $before == --* && $help =~ [\ ,]"$before "([a-z]+(\|[a-z]+)+) ]]; then
    choices=${BASH_REMATCH[1]//|/ }
  elif [[ $word == -* ]]; then
    choices=$(grep -oE '^  (-[a-z],)?--[a-z-]+' <<<"$help" | tr , ' ')
  elif ((COMP_CWORD == 1)); then
    mapfile -t COMPREPLY < <(compgen -W 'batch cluster fit serve' -- "$word"; compgen -f -- "$word")
    return
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -o filenames -F _trueup trueup
