#!/usr/bin/env bash
# Makes the files that let the tests import Java with no JDK: a tiny stand-in for one, a jar and
# a class file. They are committed, so run this only after a change of the sources.
set -euo pipefail
cd "$(dirname "$0")"
out=$(mktemp -d)
trap 'rm -r "$out"' EXIT

javac -nowarn --patch-module java.base=base -d "$out/base/classes" $(find base -name '*.java')
javac -nowarn --release 17 -d "$out/zoo" zoo/*.java

mkdir -p jdk/jmods
jar --create --no-manifest --file "$out/base.zip" -C "$out/base" .
# A jmod is a zip file after four bytes of its own.
{ printf 'JM\1\0'; cat "$out/base.zip"; } > jdk/jmods/java.base.jmod
jar --create --no-manifest --file zoo.jar -C "$out/zoo" .
cp "$out/zoo/zoo/Cage.class" .
