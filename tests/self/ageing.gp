# SPDX-License-Identifier: GPL-2.0
# Draws the output of self-ageing.
#
#   gnuplot -c tests/self/ageing.gp OUTPUT_OF_SELF_AGEING PICTURE.png
set terminal pngcairo size 860,460 font 'sans,10' noenhanced
set output ARG2
set grid linetype 1 linecolor '#e4e4e4'
set key inside right top horizontal Left reverse opaque
set xlabel "Boot"
set x2label "Cells that have drifted from their first value, %"
set ylabel "Margin, %"
set xrange [0:200]
set x2range [0:40]
set xtics nomirror
set x2tics 5
set yrange [-22:79]
set ytics 0, 10
set ytics add ("no key" -15)

margin(c) = strcol(c) eq "lost" ? NaN : column(c)
lost(c) = strcol(c) eq "lost" ? -15 : NaN
renewals = 0

plot ARG1 using 1:(margin(3)) with steps linewidth 4 linecolor '#e69f00' title "first file alone", \
	'' using 1:(lost(3)) with points pointtype 2 linecolor '#e69f00' notitle, \
	'' using 1:(margin(4)) with steps linewidth 1.5 linecolor '#0072b2' title "with renewal", \
	'' using 1:(lost(4)) with points pointtype 1 linecolor '#0072b2' notitle, \
	'' using 1:($5 > renewals ? (renewals = $5, $4) : NaN) \
		with points pointtype 7 linecolor '#0072b2' title "a renewal"
