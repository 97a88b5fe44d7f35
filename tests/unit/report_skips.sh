#!/usr/bin/env bash
# Runs a cmocka program. If it passes with a test skipped, exits with CTest's status for a skip.
output=$("$@" 2>&1)
status=$?
printf '%s\n' "$output"
if [[ $status -eq 0 && $output == *'[  SKIPPED ]'* ]]; then
  exit "${CONDNET_SKIP_STATUS:-0}"
fi
exit "$status"
