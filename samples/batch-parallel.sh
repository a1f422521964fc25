#!/usr/bin/env bash
# Scores a folder in N shards with GNU parallel:  batch-parallel.sh N FOLDER OUT [OPTION...]
# To use several machines that see both folders at the same paths:  PARALLEL='--jobs 1 --sshlogin one,two' batch-parallel.sh ...
set -euo pipefail

seq "$1" | parallel --quote --tag --workdir . "${SONOREEL:-sonoreel}" batch "$2" -o "$3" --recursive --shard "{}/$1" "${@:4}"
