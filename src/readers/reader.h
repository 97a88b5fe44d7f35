/* The reader behind condnet_reader_*.
 *
 * With several ranks each reads its own stretches of a large frame, and else reads the file and
 * keeps every Nth row. A pipe is read by rank 0 alone, which then keeps all rows. */
#ifndef CN_READERS_READER_H
#define CN_READERS_READER_H

#include "parallel/ranks.h"
#include "readers/pairs.h"
#include "readers/schedule.h"
#include "readers/sync.h"

/* What rank 0 tells the others about a frame. */
typedef struct FrameSummary {
  bool found;
  int file;
  int64_t index;
  double progress;
  char format[CN_QUOTE_TEXT];
  FrameHead head;
} FrameSummary;

struct CondnetReader {
  ReaderSettings settings;
  Ranks ranks;
  bool is_open;
  bool reads; /* false on the other ranks while rank 0 reads a pipe */
  Trajectory particles, contacts;
  SyncPoints sync;
  Schedule schedule;
  PairList pairs;
  Warnings warnings;
  CondnetStatus status; /* a failure ends the reading */
  CondnetError error;

  int64_t delivered;
  int dim;                  /* of the frames so far in this file; 0 before the first particle */
  bool has_rigid_molecules; /* one of those frames has shown it */
  FrameSummary summary;
  CondnetFrame frame;
  CondnetSource source;
};

/* The extremes of x, y, z and the radius. */
typedef struct FrameExtent {
  double least[4], most[4];
} FrameExtent;

/* Of this rank's rows (dimension.c). */
FrameExtent cn_extent_of(const ParticleStore *store);
/* Collective. Sets reader->frame.dim, from the extent over all ranks. */
CondnetStatus cn_reader_choose_dim(CondnetReader *reader, const FrameExtent *extent);

/* Makes reader->frame from reader->summary and this rank's rows. Collective. */
CondnetStatus cn_reader_assemble(CondnetReader *reader);

/* Puts the file, line and step of the last frame before the message. */
void cn_reader_place(const CondnetReader *reader, CondnetError *error);

#endif
