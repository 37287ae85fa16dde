# Bash completion for splitlab. Every word comes from the program itself, so plugins complete too.
# shellcheck shell=bash

# Prints the parameters of the component that is being typed, nested ones included, or the names that one of them
# can take. It reads the local variables of its caller, _splitlab_words.
_splitlab_parameters() {
  local given=() key kind
  # Bash splits KEY=VALUE into three words.
  for ((i = start + 2; i + 2 < COMP_CWORD; i++)); do
    [[ ${COMP_WORDS[i + 1]} == = ]] && given+=("${COMP_WORDS[i]}=${COMP_WORDS[i + 2]}")
  done
  local describe=("$program" describe "$option" "${COMP_WORDS[start + 1]}" "${given[@]}" "${plugins[@]}")
  if [[ $previous == = ]]; then
    key=${COMP_WORDS[COMP_CWORD - 2]}
  elif [[ $current == = ]]; then
    key=$previous
  else
    "${describe[@]}" | sed -n 's/^  \([a-z][a-z0-9_.]*\) .*/\1=/p'
    return
  fi
  kind=$("${describe[@]}" | awk -v key="$key" '$1 == key && $2 == "a" { print $3 }')
  [[ -n $kind ]] && "$program" list "$kind" "${plugins[@]}" | cut -d' ' -f1
}

# Prints the words that may stand at the cursor. Fails where a file name is expected, which bash then completes.
_splitlab_words() {
  local program=${COMP_WORDS[0]/#\~/$HOME} command=${COMP_WORDS[1]} current=$1 previous=$2
  local kinds=(problem splitting strategy solver) plugins=() option='' start=0 i
  for ((i = 2; i < COMP_CWORD; i++)); do
    [[ ${COMP_WORDS[i]} == --* ]] && option=${COMP_WORDS[i]#--} start=$i
    [[ ${COMP_WORDS[i - 1]} == --plugin-path ]] && plugins+=(--plugin-path "${COMP_WORDS[i]}")
  done

  if [[ -n $option && " ${kinds[*]} " == *" $option "* && $current != -* ]] && ((COMP_CWORD > start + 1)); then
    _splitlab_parameters
  elif ((COMP_CWORD == 1)); then
    "$program" --help | sed -n 's/^  \([a-z][a-z-]*\) .*/\1/p'
    echo --help --version
  elif [[ $current == -* ]]; then
    "$program" "$command" --help | sed -n 's/^  \(-. \[ \)\?\(--[a-z-]*\).*/\2/p'
  elif [[ $previous == = || $current == = ]]; then
    return 1
  elif [[ -n $option && " ${kinds[*]} " == *" $option "* ]]; then
    "$program" list "$option" "${plugins[@]}" | cut -d' ' -f1
  elif [[ $previous == --format ]]; then
    "$program" "$command" --help | grep -e --format | grep -owE 'text|markdown|latex|csv|json|svg|pdf|png' | sort -u
  elif [[ $command =~ ^(new|list|describe)$ ]] && ((COMP_CWORD == 2)); then
    echo "${kinds[@]}"
    [[ $command != list ]] || echo experiments
  elif [[ $command == describe ]] && ((COMP_CWORD == 3)); then
    "$program" list "$previous" "${plugins[@]}" | cut -d' ' -f1
  elif [[ $command =~ ^(run|table|check|report|plot)$ && $previous != --* ]]; then
    # The user's own files come first.
    [[ -z $(compgen -f -- "$current") && $current != '~'* ]] || return 1
    "$program" list experiments | cut -d' ' -f1
  else
    return 1
  fi
}

_splitlab() {
  local current=${COMP_WORDS[COMP_CWORD]} words
  COMPREPLY=()
  if words=$(_splitlab_words "$current" "${COMP_WORDS[COMP_CWORD - 1]}" 2>/dev/null); then
    local word
    [[ $current == = ]] && current=
    for word in $words; do
      [[ $word == "$current"* ]] && COMPREPLY+=("$word")
    done
    [[ ${COMPREPLY[0]-} == *= ]] && compopt -o nospace 2>/dev/null
  fi
  return 0
}

complete -o default -F _splitlab splitlab
