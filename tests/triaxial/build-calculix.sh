#!/bin/sh
# Builds CalculiX from Debian's source package into the folder $1, able to load a UMAT, as Debian's binary is not.
set -eu
mkdir -p "$1/apt/lists/partial"
cd "$1"

needed="gfortran make dpkg-dev libarpack2-dev libspooles-dev liblapack-dev"
if ! dpkg -s $needed > /dev/null 2>&1; then
    export DEBIAN_FRONTEND=noninteractive
    apt-get update -qq
    apt-get -o DPkg::Lock::Timeout=300 install -y -qq --no-install-recommends $needed
fi

# The system's own mirrors, asked for source, with the lists kept here so that its settings stay as they are.
apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) main' 'Origin: Debian' | sort -u > apt/sources.list
apt="apt-get -qq -o Dir::Etc::SourceList=$PWD/apt/sources.list -o Dir::Etc::SourceParts=- -o Dir::State::Lists=$PWD/apt/lists -o Dir::Cache=$PWD/apt -o APT::Sandbox::User=$(id -un)"
$apt update
$apt source calculix-ccx

cd calculix-ccx-*/ccx_*/src
nice make \
    CFLAGS="-O0 -w -I/usr/include/spooles -DARCH=Linux -DSPOOLES -DARPACK -DMATRIXSTORAGE -DCALCULIX_EXTERNAL_BEHAVIOURS_SUPPORT" \
    FFLAGS="-O0 -w -fallow-argument-mismatch" \
    LDFLAGS=-ldl
cp "$(basename "$(dirname "$PWD")")" ../../../ccx
