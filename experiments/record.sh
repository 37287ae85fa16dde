# shellcheck shell=bash
# Sourced by the project's scripts: runs experiments and keeps their tables and verdicts as Markdown.

# Options for `splitlab run`.
run_options=()

# run_experiments FILE... fails if a case crashes or hits a limit, and ends the script on bad input or an interruption.
run_experiments() {
  local code=0
  splitlab run "$@" "${run_options[@]}" || code=$?
  ((code <= 1)) || exit "$code"
  return "$code"
}

# record PAGE TITLE COMMAND FILE... writes the files' scorecard, tables and verdicts from the stored results.
record() {
  local page=$1 title=$2 command=$3 file
  shift 3
  {
    printf '# %s\n\n' "$title"
    # shellcheck disable=SC2016 # Markdown's backticks
    printf 'Written by `%s`. %s\n' "$command" "$(hardware_of "$@")"
    splitlab check "$@" --show summary --format markdown || true
    echo
    for file in "$@"; do
      splitlab table "$file" --format markdown
      echo
      grep -qE '^\[\[(claim|published)' "$file" || continue
      splitlab check "$file" --show verdicts --format markdown || true
      echo
    done
  } >"$page.new"
  mv "$page.new" "$page"
}

# run_and_record PAGE TITLE COMMAND FILE... fails if a case or a verdict does.
run_and_record() {
  local failed=0
  run_experiments "${@:4}" || failed=1
  echo
  splitlab check "${@:4}" || failed=1
  echo
  record "$@"
  return "$failed"
}

# What the stored results of these experiment files were computed on.
hardware_of() {
  local names
  names=$(printf "'%s'," "${@##*experiments/}")
  splitlab query --format csv "
    SELECT DISTINCT 'Measured on ' || cpu || ' with ' || compiler || ' (' || flags || '), ' || jobs ||
                    iif(jobs = 1, ' case', ' cases') || ' at a time.' AS sentence
    FROM results JOIN provenance USING (provenance_id)
    WHERE results.experiment || '.toml' IN (${names%,}) AND position IS NOT NULL" | tail -n +2 | tr -d '"\r'
}
