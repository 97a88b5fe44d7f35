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

static void write_rows(FILE *file, const CondnetFrame *frame, char separator) {
  for (int64_t p = 0; p < frame->count; p++) {
    fprintf(file, "%" PRId64 "%c1%c", p + 1, separator, separator);
    write_vector(file, frame->position + 3 * p, separator);
    fprintf(file, "%c%.17g\n", separator, frame->radius[p]);
  }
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
  fputs("\nITEM: ATOMS id type x y z radius\n", file);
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

/* The format has no place for the boundaries, so the title gives them; condnet analyze reads it. */
static void write_data(FILE *file, const CondnetFrame *frame) {
  fprintf(file, "LAMMPS data file from condnet generate: dimension %d, boundary %c %c %c\n\n",
          frame->dim, boundary_letter(frame, 0), boundary_letter(frame, 1),
          boundary_letter(frame, 2));
  fprintf(file, "%" PRId64 " atoms\n1 atom types\n\n", frame->count);
  write_data_box(file, frame);
  fputs("\nAtoms # sphere\n\n", file);
  for (int64_t p = 0; p < frame->count; p++) {
    fprintf(file, "%" PRId64 " 1 %.17g 1 ", p + 1, 2 * frame->radius[p]);
    write_vector(file, frame->position + 3 * p, ' ');
    fputc('\n', file);
  }
}

static void write_csv(FILE *file, const CondnetFrame *frame) {
  fputs("id,type,x,y,z,radius\n", file);
  write_rows(file, frame, ',');
}

static const FileKind DUMP = {"a dump as condnet generate writes it", "ITEM: TIMESTEP\n0\n",
                              "\nITEM: ATOMS id type x y z radius\n1 1 ", "e+00", true};
static const FileKind DATA = {"a data file as condnet generate writes it",
                              .start = "LAMMPS data file from condnet generate"};
static const FileKind TABLE = {"a table as condnet generate writes it",
                               .start = "id,type,x,y,z,radius\n1,1,"};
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

CondnetStatus cli_check_packing_path(const char *path, CondnetError *error) {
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
  return cn_draft_check(path, format->kind, error);
}

CondnetStatus cli_write_packing(const CondnetFrame *frame, const char *path, CondnetError *error) {
  const PackingFormat *format = find_format(path);
  if (!format) {
    write_dump(stdout, frame);
    return CONDNET_OK;
  }
  Draft draft;
  CN_TRY(cn_draft_open(&draft, path, format->kind, error));
  CondnetStatus status = CONDNET_OK;
  if (format->write) {
    format->write(draft.file, frame);
  } else if (!cn_vtk_print_frame(draft.file, frame)) {
    status = cn_fail_file(error, "write", path);
  }
  return cli_close_draft(&draft, status, error);
}
