#!/bin/sh
# Audits a site and keeps the reports:
#
#   audit.sh CONFIGURATION FOLDER [SITE]
#
# Run it every night, from cron (see crontab) or from a CI system that collects
# FOLDER/junit.xml. It prints only if somebody should look, so that cron mails
# only then, and it exits as camform audit does. SITE names the site in every
# report, which keeps the metrics of several sites apart.
set -eu

configuration=${1:?usage: audit.sh CONFIGURATION FOLDER [SITE]}
folder=${2:?usage: audit.sh CONFIGURATION FOLDER [SITE]}
site=${3:-}
day=$(date +%Y-%m-%d)
mkdir -p "$folder"

status=0
camform audit "$configuration" --site "$site" \
  --report "$folder/$day.html" \
  --report "$folder/$day.json" \
  --report "$folder/$day.csv" \
  --report "$folder/junit.xml" \
  --report "$folder/camform.prom" \
  >"$folder/$day.log" 2>&1 || status=$?

# 3 only says that some settings cannot be read, which is so every night.
case $status in
0 | 3) ;;
*) cat "$folder/$day.log" ;;
esac
exit "$status"
