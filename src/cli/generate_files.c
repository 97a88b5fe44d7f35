#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "cli/cli.h"
#include "cli/commands.h"
#include "output/vtk/vtk.h"

/* LAMMPS's usual box: the first edge along x, and the second in the xy plane. */
static bool is_restricted(const CondnetFrame *frame) {
  const double(*cell)[3] = frame->cell;
  return cell[0][1] == 0 && cell[0][2] == 0 && cell[1][2] == 0 && cell[0][0] > 0 && cell[1][1] > 0;
}

static bool is_tilted(const CondnetFrame *frame) {
  return frame->cell[1][0] != 0 || frame->cell[2][0] != 0 || frame->cell[2][1] != 0;
}

/* LAMMPS wants z periodic in 2D. */
static char boundary_letter(const CondnetFrame *frame, int axis) {
  return frame->periodic[axis] || axis >= frame->dim ? 'p' : 'f';
}

static void write_vector(FILE *file, const double vector[3], char separator) {
  fprintf(file, "%.17g%c%.17g%c%.17g", vector[0], separator, vector[1], separator, vector[2]);
}

static int32_t type_of(const CondnetFrame *frame, int64_t p) {
  return frame->type ? frame->type[p] : 1;
}

/* The `width` values of particle p, if the frame has the array. */
static void write_values(FILE *file, const double *values, int width, int64_t p, char separator) {
  for (int k = 0; values && k < width; k++) {
    fprintf(file, "%c%.17g", separator, values[width * p + k]);
  }
}

/* With the names of the columns above them. */
static void write_rows(FILE *file, const CondnetFrame *frame, char separator) {
  char names[128];
  snprintf(names, sizeof names, "id type x y z radius%s%s%s",
           frame->semi_axes ? " semix semiy semiz" : "", frame->length ? " length" : "",
           frame->quaternion ? " quatw quati quatj quatk" : "");
  for (const char *at = names; *at; at++) {
    fputc(*at == ' ' ? separator : *at, file);
  }
  for (int64_t p = 0; p < frame->count; p++) {
    fprintf(file, "\n%" PRId64 "%c%d", p + 1, separator, type_of(frame, p));
    write_values(file, frame->position, 3, p, separator);
    write_values(file, frame->radius, 1, p, separator);
    write_values(file, frame->semi_axes, 3, p, separator);
    write_values(file, frame->length, 1, p, separator);
    write_values(file, frame->quaternion, 4, p, separator);
  }
  fputc('\n', file);
}

static void write_dump_box(FILE *file, const CondnetFrame *frame) {
  const double(*cell)[3] = frame->cell;
  const bool general = !is_restricted(frame);
  const bool tilted = !general && is_tilted(frame);
  fprintf(file, "ITEM: BOX BOUNDS%s%s", general ? " abc origin" : "", tilted ? " xy xz yz" : "");
  for (int axis = 0; axis < 3; axis++) {
    fprintf(file, " %c%c", boundary_letter(frame, axis), boundary_letter(frame, axis));
  }
  const double tilt[3] = {cell[1][0], cell[2][0], cell[2][1]};
  for (int axis = 0; axis < 3; axis++) {
    fputc('\n', file);
    if (general) {
      write_vector(file, cell[axis], ' ');
      fprintf(file, " %.17g", frame->origin[axis]);
      continue;
    }
    double lo = frame->origin[axis]; /* a dump gives the bounds of the tilted cell */
    double hi = lo;
    for (int edge = 0; edge < 3; edge++) {
      lo += fmin(0, cell[edge][axis]);
      hi += fmax(0, cell[edge][axis]);
    }
    fprintf(file, "%.17g %.17g", lo, hi);
    if (tilted) {
      fprintf(file, " %.17g", tilt[axis]);
    }
  }
}

static void write_dump(FILE *file, const CondnetFrame *frame) {
  fprintf(file, "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n%" PRId64 "\n", frame->count);
  write_dump_box(file, frame);
  fputs("\nITEM: ATOMS ", file);
  write_rows(file, frame, ' ');
}

static void write_data_box(FILE *file, const CondnetFrame *frame) {
  const double(*cell)[3] = frame->cell;
  if (!is_restricted(frame)) {
    for (int edge = 0; edge < 3; edge++) {
      write_vector(file, cell[edge], ' ');
      fprintf(file, " %cvec\n", "abc"[edge]);
    }
    write_vector(file, frame->origin, ' ');
    fputs(" abc origin\n", file);
    return;
  }
  for (int axis = 0; axis < 3; axis++) {
    fprintf(file, "%.17g %.17g %clo %chi\n", frame->origin[axis],
            frame->origin[axis] + cell[axis][axis], "xyz"[axis], "xyz"[axis]);
  }
  if (is_tilted(frame)) {
    fprintf(file, "%.17g %.17g %.17g xy xz yz\n", cell[1][0], cell[2][0], cell[2][1]);
  }
}

/* LAMMPS cannot mix them with spheres in one style, so a sphere has three equal diameters. */
static void write_ellipsoids(FILE *file, const CondnetFrame *frame) {
  fputs("\nEllipsoids\n\n", file);
  for (int64_t p = 0; p < frame->count; p++) {
    const double *half = frame->semi_axes + 3 * p;
    fprintf(file, "%" PRId64, p + 1);
    for (int k = 0; k < 3; k++) {
      fprintf(file, " %.17g", 2 * (half[k] > 0 ? half[k] : frame->radius[p]));
    }
    write_values(file, frame->quaternion, 4, p, ' ');
    fputc('\n', file);
  }
}

/* The format has no place for the boundaries, so the title gives them; condnet analyze reads it. */
static void write_data(FILE *file, const CondnetFrame *frame) {
  fprintf(file, "LAMMPS data file from condnet generate: dimension %d, boundary %c %c %c\n\n",
          frame->dim, boundary_letter(frame, 0), boundary_letter(frame, 1),
          boundary_letter(frame, 2));
  int32_t types = 1;
  for (int64_t p = 0; p < frame->count; p++) {
    types = type_of(frame, p) > types ? type_of(frame, p) : types;
  }
  fprintf(file, "%" PRId64 " atoms\n%d atom types\n", frame->count, types);
  if (frame->semi_axes) {
    fprintf(file, "%" PRId64 " ellipsoids\n", frame->count);
  }
  fputc('\n', file);
  write_data_box(file, frame);
  fprintf(file, "\nAtoms # %s\n\n", frame->semi_axes ? "ellipsoid" : "sphere");
  for (int64_t p = 0; p < frame->count; p++) {
    const double diameter_or_flag = frame->semi_axes ? 1 : 2 * frame->radius[p];
    fprintf(file, "%" PRId64 " %d %.17g 1", p + 1, type_of(frame, p), diameter_or_flag);
    write_values(file, frame->position, 3, p, ' ');
    fputc('\n', file);
  }
  if (frame->semi_axes) {
    write_ellipsoids(file, frame);
  }
}

static void write_csv(FILE *file, const CondnetFrame *frame) { write_rows(file, frame, ','); }

static const FileKind DUMP = {"a dump as condnet generate writes it", "ITEM: TIMESTEP\n0\n",
                              "\nITEM: ATOMS id type x y z radius\n1 ", "e+00", true};
static const FileKind DATA = {"a data file as condnet generate writes it",
                              .start = "LAMMPS data file from condnet generate"};
static const FileKind TABLE = {"a table as condnet generate writes it",
                               .start = "id,type,x,y,z,radius\n1,"};
static const FileKind SHAPES_DUMP = {"a dump as condnet generate writes it", "ITEM: TIMESTEP\n0\n",
                                     " quatw quati quatj quatk\n1 ", "e+00", true};
static const FileKind SHAPES_TABLE = {"a table as condnet generate writes it",
                                      .start = "id,type,x,y,z,radius,",
                                      .holds = ",quatw,quati,quatj,quatk\n1,"};
static const FileKind POINTS = {"a VTK file as condnet generate writes it", "<", "Name=\"radius\"",
                                .lacks = "Name=\"potential\""};

typedef struct PackingFormat {
  const char *extension;
  const FileKind *kind;
  void (*write)(FILE *file, const CondnetFrame *frame); /* NULL for VTK, which can fail otherwise */
} PackingFormat;

static const PackingFormat formats[] = {
    {".dump", &DUMP, write_dump}, {".lammpstrj", &DUMP, write_dump}, {".data", &DATA, write_data},
    {".lmp", &DATA, write_data},  {".csv", &TABLE, write_csv},       {".vtp", &POINTS, NULL},
};

static const PackingFormat *find_format(const char *path) {
  const char *extension = strrchr(path, '.');
  for (size_t f = 0; extension && f < sizeof formats / sizeof *formats; f++) {
    if (strcasecmp(extension, formats[f].extension) == 0) {
      return &formats[f];
    }
  }
  return NULL;
}

/* A packing may take the place of one with other shapes. */
static const FileKind *kind_at(const PackingFormat *format, const char *path) {
  const FileKind *shaped = format->kind == &DUMP    ? &SHAPES_DUMP
                           : format->kind == &TABLE ? &SHAPES_TABLE
                                                    : NULL;
  return shaped && cn_kind_check(shaped, path, NULL) == CONDNET_OK ? shaped : format->kind;
}

CondnetStatus cli_check_packing_path(const char *path, bool has_fibres, CondnetError *error) {
  if (strcmp(path, "-") == 0) {
    return CONDNET_OK;
  }
  const PackingFormat *format = find_format(path);
  if (!format) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "-o '%.800s': the name must end in .dump or .lammpstrj (LAMMPS dump), .data or "
                   ".lmp (LAMMPS data file), .csv, or .vtp (VTK)",
                   path);
  }
  if (has_fibres && format->kind == &DATA) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "-o '%.800s': a LAMMPS data file cannot hold fibres; write a .dump", path);
  }
  return cn_draft_check(path, kind_at(format, path), error);
}

CondnetStatus cli_write_packing(const CondnetFrame *frame, const char *path, CondnetError *error) {
  const PackingFormat *format = find_format(path);
  if (!format) {
    write_dump(stdout, frame);
    return CONDNET_OK;
  }
  Draft draft;
  CN_TRY(cn_draft_open(&draft, path, kind_at(format, path), error));
  CondnetStatus status = CONDNET_OK;
  if (format->write) {
    format->write(draft.file, frame);
  } else if (!cn_vtk_print_frame(draft.file, frame)) {
    status = cn_fail_file(error, "write", path);
  }
  return cli_close_draft(&draft, status, error);
}
