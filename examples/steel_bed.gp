# Draws the run of in.steel_bed. In its output folder: gnuplot PATH/steel_bed.gp
# With -e "measured='FILE'" it adds the points of a table of depth in m, time in s and temperature.
set terminal pngcairo size 800,500 font ",12"
set output "steel_bed.png"
set grid
set xlabel "time / s"
set ylabel "temperature / °C"
set key top left Left reverse
array depth[3] = [0.04, 0.06, 0.073]
array colour[3] = ["#d55e00", "#009e73", "#0072b2"]
sets = exists("measured") ? 3 : 0
plot for [k = 1:3] "probes.txt" using 2:(column(k + 2)) with lines lw 2 lc rgb colour[k] \
         title sprintf("%g mm deep", 1e3 * depth[k]), \
     for [k = 1:sets] measured using (abs($1 - depth[k]) < 1e-6 ? $2 : NaN):3 with points pt 6 \
         ps 0.7 lc rgb colour[k] title (k == 1 ? "measured" : "")
