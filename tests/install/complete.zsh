# Types a line and Tab into a real zsh, and prints what the line became. Usage: complete.zsh FUNCTIONS_FOLDER LINE
zmodload zsh/zpty
zpty shell zsh -f
zpty -w shell "fpath=(${1:A} \$fpath); autoload compinit; compinit -u -D; gyre() { print -r \"<\$*>\" }; print \$((6 * 7))ready"
zpty -r shell seen '*42ready*'
zpty -w shell "$2"$'\t'
zpty -r shell seen '*<*>*'
print -r "${seen##*<}"
zpty -d shell
