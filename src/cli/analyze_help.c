#include <stdio.h>

#include "cli/analyze.h"
#include "readers/formats/formats.h"

static const char OPENING[] =
    "Usage: condnet analyze FILE... [options]\n\n"
    "Gives the conductivity tensor K and the fabric tensor A of each frame in the files.\n"
    "It reads the files of LAMMPS, LIGGGHTS, YADE, MercuryDPM, HOOMD, EDEM, MFiX, MUSEN,\n"
    "ESyS-Particle, Kratos, Rockable, OpenFOAM and LF_DEM, extended XYZ, .xyzd, VTK and plain\n"
    "tables, compressed or not, and tells them by content.\n"
    "'-' is standard input. Numbered files are read in numeric order.\n\n"
    "The model:\n"
    "  --law NAME VALUES      constant RC (default, RC = 1), hertz K, overlap K, area H,\n"
    "                         tunnel RC XI, gas KS KF or jkr K E GAMMA for the contacts;\n"
    "                         continuum KS KF for spheres in a fluid, with nothing to tune\n"
    "  --jump LENGTH          under continuum, the temperature jump in a gas at low pressure\n"
    "  --material TYPES VALUE scales the conductivity of those particles; 0 insulates.\n"
    "                         TYPES is a type or a range: '1*3', '2*', '*2' or '*'\n"
    "  --pair ITYPES JTYPES VALUE\n"
    "                         the scale of their contacts, in place of the harmonic mean\n"
    "  --bond TYPES G         the bonds of those types conduct; '*' 0 if none does\n"
    "  --bodies auto|molecule|none\n"
    "                         each molecule is one conductor; auto: if the file has rigid clumps\n"
    "  --trust list|radii     takes a list of contacts, or overlapping radii, as meant\n"
    "  --bulk XI              puts the particles' own resistance in series\n"
    "  --gap G                pairs this far apart still touch (default 0)\n"
    "  --radius R             for particles that carry none\n"
    "  --type_radius TYPES R  overrides the radii of those types\n"
    "  --shape TYPES NAME     fibre: their prolate ellipsoids stand for spherocylinders;\n"
    "                         sphere: only their radius counts; ellipsoid: as by default\n"
    "  --length TYPES L       makes them fibres, L long without the caps\n"
    "  --axis X Y Z           for fibres that carry none\n"
    "  --axial RULE           along fibres: resistance R (per length), conductivity K, none\n"
    "  --boundary RULE        cut (default), linear, plates x|y|z, walls x|y|z LO HI, or\n"
    "                         electrodes x|y|z FIRST SECOND, each of which is TYPES, or\n"
    "                         conditions such as z:0:1.5 or type:2,z:9:\n"
    "  --voltage V            between plates, walls or electrodes, in place of --field\n"
    "  --window RULE          auto (default), histogram, box, or x|y|z LO HI\n"
    "  --section AREA         the cross-section between plates, walls or electrodes\n\n"
    "What a file leaves unsaid:\n"
    "  --format NAME          auto (default), or one of\n"
    "                        ";

static const char CLOSING[] =
    "\n"
    "  --dim 2|3              default: 2 if every z is the same or there is none\n"
    "  --columns LIST         in order, such as id,x,y,z,-,radius ('-' skips one), or by\n"
    "                         name, such as radius=c_size; also type, diameter, step, time, mol,\n"
    "                         clump, ix, semix, shapex, quatw, axisx, length, angle, ...\n"
    "  --box XLO XHI YLO YHI [ZLO ZHI]\n"
    "  --tilt XY XZ YZ        tilts the box of --box, as in LAMMPS\n"
    "  --periodic AXES        xyz, xy, ..., or none\n"
    "  --scale-radii F        multiplies every radius\n"
    "  --rounding LENGTH      surfaces this far apart touch (default auto: by the file's digits)\n"
    "  --frames FIRST:LAST:STRIDE\n"
    "                         counted from 0, LAST included; any part may be left out\n"
    "  --pieces WHICH         files that hold parts of the same frames: auto (default), none,\n"
    "                         particles, contacts or both\n"
    "  --contacts FILE        the DEM code's own pairs: dump local, .fstat, VTK lines or a table\n"
    "  --contact-columns LIST as --columns, with id1, id2, conductance, step, time\n\n"
    "Solving:\n"
    "  --solver NAME          auto (default), klu, cholmod or cg\n"
    "  --tol T                the relative error allowed in K (default 1e-6)\n"
    "  --threads N            default: all cores, or 1 a rank under mpirun\n"
    "  --on_error stop|warn   warn gives nan for a frame that cannot be evaluated, and goes on\n\n"
    "Output (by default a report for each frame):\n"
    "  --csv PATH             a row for each frame in place of the report; '-' is standard output\n"
    "  --json                 the report as one JSON object a line\n"
    "  --vtk PREFIX           particles, contacts and tensors for ParaView\n"
    "  --vtk_every N          only every Nth frame\n"
    "  --vtk_size fast|small  raw files, or compressed ones that take longer to write\n"
    "  --field EX EY EZ       the field under which potentials and currents are shown\n"
    "  --append auto|yes|no   auto continues a stored series that this run plainly carries on, "
    "and\n"
    "                         sets any other aside; yes always continues it; no discards it\n\n"
    "Examples:\n"
    "  condnet analyze packing.dump\n"
    "  condnet analyze run.*.dump.gz --csv k.csv --vtk out/net\n"
    "  condnet analyze bed.txt --columns id,x,y,z --radius 1 --gap 0.04\n"
    "  condnet analyze bed.csv --law hertz 2.5 --boundary plates z\n"
    "  condnet analyze grains.dump --contacts pairs.dump --json\n"
    "  mpirun -np 8 condnet analyze large.dump --csv -\n\n"
    "Exit status: 0 success, 1 bad data or a failed run, 2 bad usage.";

void analyze_print_help(void) {
  fputs(OPENING, stdout);
  for (const Format *const *format = cn_particle_formats; *format; format++) {
    const bool starts_line =
        format > cn_particle_formats && (format - cn_particle_formats) % 10 == 0;
    printf("%s %s", starts_line ? "\n                        " : "", (*format)->name);
  }
  puts(CLOSING);
}
