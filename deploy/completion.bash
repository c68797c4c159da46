# Completion for vrx. It asks the program, so it knows every command and option.
# shellcheck shell=bash
_vrx() {
	local word=${COMP_WORDS[COMP_CWORD]} choices
	if [[ $word == -* ]]; then
		choices=$("$1" help "${COMP_WORDS[@]:1:2}" | grep -oE '^ +(-[a-z], )?--[a-z0-9-]+' | sed 's/.* //')
	elif ((COMP_CWORD == 1)); then
		choices=$("$1" --help | sed -n 's/^  \([a-z]*\).*/\1/p' | uniq)
	elif ((COMP_CWORD == 2)); then
		choices=$("$1" --help | sed -n "s/^  ${COMP_WORDS[1]//[^a-z]/} \([a-z]\+\) .*/\1/p")
		[[ ${COMP_WORDS[1]} != case ]] ||
			choices+=" $("$1" help case ACTION | sed -n 's/^  \([a-z][a-z0-9-]*\) .*/\1/p')"
	fi
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _vrx vrx
