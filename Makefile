# Every target sets up what it needs, in a venv inside this folder.

PYTHON ?= python3
PYTEST_ARGS ?= --numprocesses auto --maxprocesses 4 --dist loadfile
LOOPBACK = $(VENV)/bin/python -m swarm_planner.ros.loopback

# A sourced ROS brings its own rclpy, and wheels must not shadow it.
ifdef ROS_DISTRO
VENV ?= .venv-$(ROS_DISTRO)
VENV_OPTIONS := --system-site-packages
DEMO_EXTRAS :=
TEST_EXTRAS := [test,lint,docs]
ROS_NUMPY := $(if $(filter humble jazzy kilted,$(ROS_DISTRO)),"numpy<2")
else
VENV ?= .venv
DEMO_EXTRAS := [ros]
TEST_EXTRAS := [test,lint,docs,ros,ros-test]
endif

export PATH := $(abspath $(VENV))/bin:$(PATH)

.PHONY: venv benchmark demo docs reference test test-gazebo test-install test-wheel lint clean

test: venv
	$(LOOPBACK) python -m pytest $(PYTEST_ARGS)

demo: $(VENV)/demo-installed
	$(LOOPBACK) python -m swarm_planner.ros.demo

# Needs root. The first run installs Gazebo Classic in a chroot.
test-gazebo: venv
	chroot=$$(test/gazebo/install_classic.sh) && GAZEBO_CHROOT=$$chroot $(LOOPBACK) python -m pytest test/gazebo

# SWARM_PLANNER_DATA names the folder of public maps. PARTS picks some of them: make benchmark PARTS="paths growth"
benchmark: venv
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --editable ".[benchmark]" $(ROS_NUMPY)
	$(LOOPBACK) python -m benchmarks $(PARTS)

# The manual as a site. A broken link or anchor fails it, and so does a page that the README does not list.
docs: venv
	rm -rf out/docs
	$(VENV)/bin/python -m sphinx -q -W --keep-going -c docs . out/docs
	@echo "Open out/docs/index.html"

# Rewrites docs/reference from docstrings and declarations.
reference: venv
	$(VENV)/bin/python -m docs.generate

test-install:
	PYTHON=$(PYTHON) test/package/check_install.sh $(UBUNTU)

test-wheel:
	test/package/check_wheel.sh

lint: venv
	$(VENV)/bin/ruff check
	$(VENV)/bin/ruff format --check
	$(VENV)/bin/mypy

venv: $(VENV)/installed

$(VENV)/demo-installed: EXTRAS := $(DEMO_EXTRAS)
$(VENV)/installed: EXTRAS := $(TEST_EXTRAS)
$(VENV)/demo-installed $(VENV)/installed: setup.py
	test -x $(VENV)/bin/pip || $(PYTHON) -m venv $(VENV_OPTIONS) $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --editable ".$(EXTRAS)" $(ROS_NUMPY)
	touch $(VENV)/demo-installed $@

clean:
	rm -rf .venv .venv-* build dist *.egg-info
