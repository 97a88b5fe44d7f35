#include "particles/molecules.h"

#include "parallel/directory.h"

enum { PIECE_BITS = 21 };

typedef struct Anchor {
  Vec4 sphere;
  int64_t id;
} Anchor;

static void keep_smaller_id(void *kept, const void *other) {
  if (((const Anchor *)other)->id < ((Anchor *)kept)->id) {
    *(Anchor *)kept = *(const Anchor *)other;
  }
}

static Vec4 *find_anchors(Part *part, const Share *share, const Member *member) {
  int64_t *molecule = CN_TAKE(part, LIFE_SCRATCH, share->count, int64_t);
  Anchor *anchor = CN_TAKE(part, LIFE_SCRATCH, share->count, Anchor);
  LocalIndex count = 0;
  for (LocalIndex i = 0; i < share->count; i++) {
    molecule[count] = member[i].body.molecule;
    anchor[count] = (Anchor){share->sphere[i], share->id[i]};
    count += molecule[count] != 0;
  }
  cn_combine_by_id(part, count, molecule, anchor, sizeof *anchor, keep_smaller_id);
  Vec4 *sphere = CN_TAKE(part, LIFE_SCRATCH, share->count, Vec4);
  for (LocalIndex i = 0, k = 0; i < share->count; i++) {
    sphere[i] = member[i].body.molecule != 0 ? anchor[k++].sphere : share->sphere[i];
  }
  cn_give(part, anchor);
  cn_give(part, molecule);
  return sphere;
}

Vec4 *cn_molecules_anchors(Part *part, const Share *share) {
  return find_anchors(part, share, share->member);
}

/* The periods from the share's sphere i to its place in the molecule, by the image flags. */
static Vec4 periods_by_flags(const CondnetFrame *frame, const Box *box, const Share *share,
                             LocalIndex i) {
  const double *x = frame->position + 3 * (share->first + i);
  const int32_t *image = frame->image + 3 * (share->first + i);
  const Vec4 wrapped_by = (Vec4){x[0], x[1], box->dim == 3 ? x[2] : 0, 0} - share->sphere[i];
  Vec4 periods = {0};
  for (int k = 0; k < box->dim; k++) {
    if (box->periodic[k] || box->opened[k]) {
      periods[k] = image[k] + round(cn_dot3(box->to_cell[k], wrapped_by));
    }
  }
  return periods;
}

static Vec4 periods_by_anchor(Part *part, const Box *box, Vec4 to_anchor, int64_t molecule) {
  Vec4 periods = {0};
  for (int k = 0; k < box->dim; k++) {
    if (box->periodic[k] || box->opened[k]) {
      const double fraction = cn_dot3(box->to_cell[k], to_anchor);
      periods[k] = round(fraction);
      if (fabs(fraction - periods[k]) > 1.0 / 3) {
        cn_raise(part, CONDNET_ERROR_DATA,
                 "molecule %lld reaches over a third of the box along %c, so it needs image flags "
                 "(ix iy iz) or unwrapped positions to be put together",
                 (long long)molecule, "xyz"[k]);
      }
    }
  }
  return periods;
}

static void place_member(const Box *box, Vec4 sphere, Vec4 periods, Member *member) {
  for (int k = 0; k < 3; k++) {
    if (box->opened[k]) {
      const double within = fmod(periods[k], 1 << (PIECE_BITS - 1));
      member->body.piece += (int64_t)within * (INT64_C(1) << PIECE_BITS * k);
    } else {
      sphere += periods[k] * box->cell[k];
    }
  }
  for (int k = 0; k < 3; k++) {
    member->place[k] = sphere[k];
  }
}

Member *cn_molecules_read(Part *part, const CondnetFrame *frame, const Box *box,
                          const Share *share) {
  if (share->count > 0 && !frame->molecule) {
    cn_raise(part, CONDNET_ERROR_DATA,
             "bodies molecule: the particles have no molecule ids (the column `mol` of a dump)");
  }
  Member *member = CN_TAKE(part, LIFE_SCRATCH, share->count, Member);
  for (LocalIndex i = 0; i < share->count; i++) {
    const int64_t molecule = frame->molecule[share->first + i];
    member[i].body = (BodyKey){.molecule = molecule > 0 ? molecule : 0};
  }
  const bool unflagged = cn_reduce_one(part, REDUCE_MAX, share->count > 0 && !frame->image) > 0;
  Vec4 *anchor = unflagged ? find_anchors(part, share, member) : NULL;
  for (LocalIndex i = 0; i < share->count; i++) {
    const int64_t molecule = member[i].body.molecule;
    Vec4 periods = {0};
    if (molecule != 0 && anchor) {
      periods = periods_by_anchor(part, box, anchor[i] - share->sphere[i], molecule);
    } else if (molecule != 0 && frame->image) {
      periods = periods_by_flags(frame, box, share, i);
    }
    place_member(box, share->sphere[i], periods, &member[i]);
  }
  cn_give(part, anchor);
  return member;
}
