/* The keywords and the help of condnet analyze, electrode and voxels. */
#include "analyses/electrode/electrode.h"
#include "cli/commands.h"
#include "options/options.h"
#include "readers/frame/frame.h"

enum { MOST_THREADS = 4096 };

static const char ANALYZE_OPENING[] =
    "Usage: condnet analyze FILE... [options]\n\n"
    "Gives the conductivity tensor K and the fabric tensor A of each frame in the files.\n"
    "It reads the files of LAMMPS, LIGGGHTS, YADE, MercuryDPM, HOOMD, EDEM, MFiX, MUSEN,\n"
    "ESyS-Particle, Kratos, Rockable, OpenFOAM and LF_DEM, extended XYZ, .xyzd, VTK and plain\n"
    "tables, compressed or not, and tells them by content.\n"
    "'-' is standard input. Numbered files are read in numeric order.";

static const char ANALYZE_CLOSING[] =
    "Examples:\n"
    "  condnet analyze packing.dump\n"
    "  condnet analyze run.*.dump.gz --csv k.csv --vtk out/net\n"
    "  condnet analyze bed.txt --columns id,x,y,z --radius 1 --gap 0.04\n"
    "  condnet analyze bed.csv --law hertz 2.5 --boundary plates z\n"
    "  condnet analyze grains.dump --contacts pairs.dump --json\n"
    "  mpirun -np 8 condnet analyze large.dump --csv -\n\n"
    "Exit status: 0 success, 1 bad data or a failed run, 2 bad usage.";

static const char ELECTRODE_OPENING[] =
    "Usage: condnet electrode FILE... --conductivity KS --length-unit METRES [options]\n\n"
    "Gives a packing's porosity, tortuosity, conductivity, surface and connected share, and the\n"
    "values of a battery's cell model under the names of BPX. It measures every frame.";

static const char ELECTRODE_CLOSING[] =
    "Examples:\n"
    "  condnet electrode coating.dump --conductivity 10 --length-unit 1e-6 -o coating.json\n"
    "  condnet electrode coating.dump --conductivity 10 --length-unit 1e-6 \\\n"
    "      --weights 96,2,2 --densities 4.7,2.0,1.8 --into cell.json --as positive -o new.json\n"
    "  condnet electrode pressed.*.dump --conductivity 10 --length-unit 1e-6 --csv curve.csv\n"
    "  condnet electrode cathode.dump --conductivity 100 --length-unit 1e-6 \\\n"
    "      --active 1 --conductor 2 --electrolyte 3 --ionic-conductivity 0.3\n\n"
    "Exit status: 0 success, 1 bad data or a failed run, 2 bad usage.";

static const char VOXELS_OPENING[] =
    "Usage: condnet voxels FILE... -o FILE.tif|.vti|.npy [options]\n\n"
    "Writes the last frame as an image for TauFactor, OpenImpala and their kin. A voxel is 0 in\n"
    "the pores, and otherwise the type of the particle at its centre. The indices are z, y, x.\n"
    "The image covers the window that condnet analyze measures.";

static const char VOXELS_CLOSING[] =
    "Examples:\n"
    "  condnet voxels packing.dump -o packing.tif\n"
    "  condnet voxels bed.dump --window box --resolution 8 -o bed.npy\n\n"
    "Exit status: 0 success, 1 bad data or a failed run, 2 bad usage.";

static CondnetStatus add_file(void *target, const char *path, CondnetError *error) {
  (void)error;
  AnalyzeRequest *request = target;
  request->files[request->file_count++] = path;
  return CONDNET_OK;
}

static const Keyword THREADS[] = {{"threads", "N", "default: all cores, or 1 a rank under mpirun",
                                   CN_INTEGER(AnalyzeRequest, threads, 1, MOST_THREADS)},
                                  {0}};

static const Keyword ANALYZE_OUTPUT[] = {
    {"json", "", "the report as one JSON object a line", CN_FLAG(AnalyzeRequest, json)}, {0}};

static const Keyword ELECTRODE_OUTPUT[] = {
    {"json", "", "the report as one JSON object a line", CN_FLAG(AnalyzeRequest, json)},
    {"csv", "FILE", "a row for each frame, in place of the report; '-' is standard output",
     CN_WORD(AnalyzeRequest, table)},
    {"output", "FILE.json", "the last frame's six values for a cell model; '-' is standard output",
     CN_WORD(AnalyzeRequest, output), .letter = 'o'},
    {0}};

static const Keyword IMAGE[] = {
    {"output", "FILE", "a TIFF stack (.tif), VTK image data (.vti) or a NumPy array (.npy)",
     CN_WORD(AnalyzeRequest, output), .letter = 'o'},
    {"resolution", "N", "voxels across the smallest size that matters (default 20)",
     CN_POSITIVE(AnalyzeRequest, resolution)},
    {0}};

static const char *const GEOMETRY[] = {"radius", "type_radius", "shape", "length",
                                       "axis",   "window",      "trust", NULL};

static const KeywordGroup ANALYZE[] = {
    {cn_model_keywords, OF_OPTIONS, .heading = "The model:"},
    {cn_reader_keywords, OF_READER, .heading = "What a file leaves unsaid:"},
    {cn_contact_file_keywords, .object = OF_READER},
    {cn_solving_keywords, OF_OPTIONS, .heading = "Solving:"},
    {THREADS, .object = OF_REQUEST},
    {ANALYZE_OUTPUT, OF_REQUEST, .heading = "Output (by default a report for each frame):"},
    {cn_output_keywords, .object = OF_OPTIONS},
    {cn_lammps_keywords, OF_NOTHING, .refusal = "it has a meaning only in LAMMPS",
     .detail = HELP_NONE},
    {0}};

static const KeywordGroup ELECTRODE[] = {
    {cn_electrode_keywords, OF_ELECTRODE, .heading = "The electrode:"},
    {cn_binder_keywords, OF_ELECTRODE,
     .heading = "The binder, which is the carbon and the polymer (default: none):"},
    {ELECTRODE_OUTPUT, OF_REQUEST, .heading = "Output (by default a report):"},
    {cn_cell_keywords, .object = OF_ELECTRODE},
    {cn_reader_keywords, OF_READER, "As for condnet analyze:", .detail = HELP_NAMES},
    {cn_model_keywords, OF_OPTIONS, .only = cn_electrode_shares, .detail = HELP_NAMES},
    {cn_solving_keywords, OF_OPTIONS, .only = cn_electrode_shares, .detail = HELP_NAMES},
    {THREADS, OF_REQUEST, .detail = HELP_NAMES},
    {cn_contact_file_keywords, OF_NOTHING,
     .refusal = "an electrode takes no --contacts, since the spheres' own overlaps conduct",
     .detail = HELP_NONE},
    {0}};

static const KeywordGroup VOXELS[] = {
    {IMAGE, OF_REQUEST, .heading = "The image:"},
    {cn_reader_keywords, OF_READER, "As for condnet analyze:", .detail = HELP_NAMES},
    {cn_model_keywords, OF_OPTIONS, .only = GEOMETRY, .detail = HELP_NAMES},
    {THREADS, OF_REQUEST, .detail = HELP_NAMES},
    {0}};

const Syntax voxels_syntax = {{VOXELS, "voxels"}, VOXELS_OPENING, VOXELS_CLOSING, add_file};
const Syntax analyze_syntax = {{ANALYZE, "analyze"}, ANALYZE_OPENING, ANALYZE_CLOSING, add_file};
const Syntax electrode_syntax = {
    {ELECTRODE, "electrode"}, ELECTRODE_OPENING, ELECTRODE_CLOSING, add_file};
