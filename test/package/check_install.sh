#!/usr/bin/env bash
# Follow the manual's workspace install over an Ubuntu's library versions, with a venv standing in for its system.
#   check_install.sh                            24.04, on Python 3.11 or 3.12
#   PYTHON=python3.10 check_install.sh 22.04
set -euo pipefail
ubuntu=${1:-24.04}
checkout=$(realpath "$(dirname "$0")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset PYTHONPATH
export PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1

mkdir -p "$scratch/src/swarm_planner"
git -C "$checkout" ls-files -z | tar -C "$checkout" --null -T - -c | tar -C "$scratch/src/swarm_planner" -x
cd "$scratch"
"${PYTHON:-python3}" -m venv system
touch system/COLCON_IGNORE
export PATH=$scratch/system/bin:$PATH
pip install --no-compile --requirement "$checkout/test/package/ubuntu-$ubuntu.txt" \
    colcon-{core,ros,bash,package-selection,recursive-crawl}

manual_packages=$(grep -oP "Ubuntu $ubuntu.*\`pip install( --\S+)* \K[^\`]+" "$checkout/docs/install.md")
xargs pip install --no-compile <<<"$manual_packages"
colcon build --packages-select swarm_planner
set +u  # colcon's scripts read variables that are not set
. install/setup.bash

python -c 'import numpy; assert numpy.__version__.startswith("1."), "ROS was built with NumPy 1"'
swarm-planner plan office --seed 1 --plot office.png
test -s office.png
echo "The manual's install works on Ubuntu $ubuntu's libraries."
