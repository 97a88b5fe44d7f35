#include <string.h>

#include "base/lanes.h"
#include "circuit/four_branches.h"
#include "models/contacts/contacts.h"
#include "models/laws/law.h"

/* In each lane, whether d <= (r1 + r2)(1 + 1e-9) + gap. Sets the lanes of `near_twins` whose
 * centres are close. */
CN_INLINE Bits4 touch_in_four(FourBranches four, double gap, Mask4 *near_twins) {
  const Vec4 reach = four.radii * CN_TOUCH_FACTOR + gap;
  *near_twins |= four.squared <= CN_TWIN_DISTANCE * CN_TWIN_DISTANCE * (reach * reach);
  return (Bits4)(four.squared <= reach * reach);
}

/* Bit n: neighbour first + n touches. */
CN_INLINE BitWord touch_in_word(const Branches *near, const Vec4 *sphere, const Vec4 *shift,
                                double gap, ptrdiff_t first, Mask4 *near_twins) {
  const ptrdiff_t end = near->count - first > CN_WORD_BITS ? first + CN_WORD_BITS : near->count;
  const Pair *soon = cn_pairs_ahead(near, end);
  Bits4 touching = {0};
  Bits4 bit = {1, 2, 4, 8};
  ptrdiff_t k = first;
  for (; k + 4 <= end; k += 4, bit <<= 4) {
    cn_four_fetch(near, soon, sphere, k);
    touching |= bit & touch_in_four(cn_four_branches(near, sphere, shift, k, 4), gap, near_twins);
  }
  if (k < end) {
    bit &= (Bits4)((Mask4){0, 1, 2, 3} < end - k);
    touching |=
        bit & touch_in_four(cn_four_branches(near, sphere, shift, k, end - k), gap, near_twins);
  }
  return cn_any_bits(touching);
}

/* In two loops, so that no store waits for the arithmetic. Returns whether all centres are apart.
 */
CN_KERNEL bool keep_touching(Branches near, const Vec4 *sphere, const Vec4 *shift, double gap,
                             BitWord *touching, Branches *contacts) {
  Pair *pair = contacts->pair;
  Image *image = contacts->image;
  Mask4 near_twins = {0};
  for (LocalIndex first = 0; first < near.count; first += CN_BATCH) {
    const ptrdiff_t end = cn_batch_end(first, near.count);
    for (ptrdiff_t k = first; k < end; k += CN_WORD_BITS) {
      touching[k / CN_WORD_BITS] = touch_in_word(&near, sphere, shift, gap, k, &near_twins);
    }
    for (ptrdiff_t k = first; k < end; k += CN_WORD_BITS) {
      for (BitWord rest = touching[k / CN_WORD_BITS]; rest; rest &= rest - 1) {
        memcpy(pair++, &(near.pair + k)[__builtin_ctzll(rest)], sizeof *pair);
        *image++ = (near.image + k)[__builtin_ctzll(rest)];
      }
    }
  }
  contacts->count = (LocalIndex)(pair - contacts->pair);
  return !cn_any(near_twins);
}

/* Uses up the last frame's set. */
static void list_changes(Part *part, const Branches *near, BitWord *before, const BitWord *now,
                         Changes *changes) {
  BitWord *changed = before;
  for (size_t word = 0; word < cn_bit_words(near->count); word++) {
    changed[word] ^= now[word];
    changes->count += changed[word] ? __builtin_popcountll(changed[word]) : 0;
  }
  Change *change = CN_TAKE(part, LIFE_FRAME, changes->count, Change);
  changes->change = change;
  CN_EACH_BIT(k, changed, near->count) {
    *change++ = (Change){near->pair[k], cn_bits_have(now, k)};
  }
  cn_give(part, changed);
}

void cn_touching_find(Part *part, double gap, const Vec4 *sphere, const Branches *near,
                      Touching *last, Contacts *contacts) {
  const size_t words = cn_bit_words(near->count);
  if (!last->set) {
    last->set = CN_ZEROED(part, LIFE_LAYOUT, words, BitWord);
  }
  BitWord *before = last->frame > 0 ? CN_TAKE(part, LIFE_SCRATCH, words, BitWord) : NULL;
  if (before) {
    memcpy(before, last->set, words * sizeof *before);
  }
  Branches *branches = &contacts->branches;
  *branches = (Branches){.image = CN_TAKE(part, LIFE_FRAME, near->count, Image)};
  branches->pair = CN_TAKE(part, LIFE_FRAME, near->count, Pair);
  contacts->are_apart = keep_touching(*near, sphere, contacts->shift, gap, last->set, branches);
  cn_arena_shrink(branches->pair, branches->count * sizeof(Pair));
  cn_arena_shrink(branches->image, branches->count * sizeof(Image));
  if (before) {
    list_changes(part, near, before, last->set, &contacts->changes);
  }
  contacts->changes.frame = ++last->frame;
}
