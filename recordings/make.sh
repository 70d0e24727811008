#!/bin/sh
# Makes the captures of this folder in the current one, from the demo band. Needs sdr and sox on PATH.
set -eu

sdr record demo:fast --region europe -f 100.3M --duration 4 -o band
sdr convert band -f 100.3M --output-rate 300k --output-format cs16 -o fm-stereo
rm band.sigmf-meta band.sigmf-data

sdr record demo:fast --region europe -f 1008k --center 1020k --rate 48k --duration 4 -o am
sdr record demo:fast --region europe -f 145.5M --center 145.512M --rate 48k --duration 6 -o nfm

# At 96 kS/s, 455 kHz lies 25 kHz below a multiple of the rate. So the I channel alone, tuned 25 kHz above a station,
# holds what a converter would take from a 455 kHz IF that carried that station.
sdr record demo:fast --region europe --center 14.225M --rate 96k --duration 4 -o - |
    sox -D -t s16 -L -c 2 -r 96000 - -t s16 -L - remix 1 |
    sdr convert - --format rs16 --rate 96k --center 455k -o real-if
