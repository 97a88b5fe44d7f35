# Draws the run of in.hot_bed. In its output folder: gnuplot PATH/hot_bed.gp
set terminal pngcairo size 1100,460 font ",12"
set output "hot_bed.png"
set multiplot layout 1,2
set grid
set key top left Left reverse
set ylabel "K / W/(m K)"
set yrange [0:*]
set title "At 300 K, without radiation"
set xlabel "gas pressure / Pa"
set logscale x
set format x "10^{%T}"
set offsets 0, 0, 0.6, 0
plot "pressure.txt" using 1:4 with lines lw 2 dt 2 lc "#777777" title "air, overlaps as simulated", \
     "" using 1:3 with linespoints lw 2 pt 5 lc "#009e73" title "helium", \
     "" using 1:2 with linespoints lw 2 pt 7 lc "#0072b2" title "air"
set title "In air at 1 atm"
set xlabel "temperature / K"
unset logscale x
unset offsets
set format x "%g"
plot "temperature.txt" using 1:2 with linespoints lw 2 pt 5 lc "#d55e00" title "emissivity 0.8", \
     "" using 1:6 with linespoints lw 2 pt 7 lc "#0072b2" title "without radiation"
unset multiplot
