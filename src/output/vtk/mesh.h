/* Points or line segments with their arrays, as one VTK XML file. */
#ifndef CN_OUTPUT_VTK_MESH_H
#define CN_OUTPUT_VTK_MESH_H

#include <stdbool.h>
#include <stdio.h>

#include "condnet.h"

enum { CN_MESH_ARRAYS = 32 };

/* The data of ARRAY_FLOAT32 are doubles, and are rounded as they are written. */
typedef enum ArrayType {
  ARRAY_FLOAT64,
  ARRAY_FLOAT32,
  ARRAY_INT64,
  ARRAY_INT32,
  ARRAY_UINT8
} ArrayType;

typedef struct MeshArray {
  const char *name;
  ArrayType type;
  int components;
  const void *data;
  bool may_round; /* to single precision, for a small file */
} MeshArray;

/* `count` items, each a point with point data or (if `lines`) two points with cell data. */
typedef struct Mesh {
  bool lines, single_points, compressed;
  int64_t count;
  const double *points;
  int array_count;
  MeshArray arrays[CN_MESH_ARRAYS];
  int owned_count;
  void *owned[CN_MESH_ARRAYS];
  bool out_of_memory;
} Mesh;

/* Borrows `data`. */
void cn_mesh_add(Mesh *mesh, const char *name, ArrayType type, int components, const void *data);
/* Of the array that was added last. */
void cn_mesh_allow_rounding(Mesh *mesh);
/* Room for `count` items of `bytes` each, which the mesh owns. On failure NULL, and writing the
 * mesh reports it. */
void *cn_mesh_allocate(Mesh *mesh, size_t bytes);
void cn_mesh_free(Mesh *mesh);

/* A .vtp file, which appears under `path` only when it is complete. */
CondnetStatus cn_mesh_write(const Mesh *mesh, const char *path, CondnetError *error);
/* STEM.pvtp, which joins the pieces STEM_rank0.vtp, STEM_rank1.vtp, ... into one data set. */
CondnetStatus cn_mesh_write_index(const Mesh *mesh, const char *stem, int pieces,
                                  CondnetError *error);
/* Into an empty file that can seek. False on failure, with errno set. */
bool cn_mesh_print(FILE *file, const Mesh *mesh);

#endif
