# Runs the jobs of jobs.txt, which outside_test.go describes.
set -u

decode() { mapfile -td '' "$1" < <(printf %s "${2^^}00" | basenc --base16 -d); }
encode() { printf ' ' && od -An -v -tx1 | tr -d ' \n'; }

run() {
  local job pairs i lines=()
  local -A given=() credentials=()
  decode job "${1}00${2}00${3}00${4}00${5}00${6}00${7}"
  # shellcheck source=/dev/null
  source "${job[1]}/program.sh"
  decode pairs "$8"
  for ((i = 0; i + 1 < ${#pairs[@]}; i += 2)); do
    given[${pairs[i]}]=${pairs[i + 1]}
  done
  for i in $(declare -f sign verify open_body | grep -o 'given_credentials\[[a-z_0-9]*' | cut -d [ -f 2); do
    local plain=${i//_/}
    credentials[$i]=${given[${plain%value}]-}
  done
  decode pairs "$9"
  for ((i = 0; i + 1 < ${#pairs[@]}; i += 2)); do
    lines+=("${pairs[i]}: ${pairs[i + 1]}")
  done
  local signed_url='' signed_body='' signed_headers=()
  if [[ ${job[0]} == open ]]; then
    signed_body=$(open_body credentials "${job[6]}") || return
  else
    NOW_MS=${job[2]} NONCE=${job[3]} "${job[0]}" credentials "${job[4]}" "${job[5]}" "${job[6]}" "${lines[@]}" || return
  fi
  printf ok
  printf %s "$signed_url" | encode
  printf %s "$signed_body" | encode
  for i in "${signed_headers[@]}"; do
    printf '%s\0%s\0' "${i%%: *}" "${i#*: }"
  done | encode
}

while IFS= read -r line; do
  IFS=, read -ra fields <<<"${line// /,},"
  if ! (run "${fields[@]}") 2>errors.txt </dev/null; then
    grep -qE 'line [0-9]+:' errors.txt && printf crash || printf error
    encode <errors.txt
  fi
  echo
done <jobs.txt
