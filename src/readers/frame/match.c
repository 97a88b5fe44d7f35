#include <string.h>

#include "readers/frame/frame.h"

static void offer(Match *match, Meaning meaning, int column) {
  const ColumnRole role = meaning.role;
  if (role != ROLE_NONE && meaning.score == match->score[role]) {
    match->rival[role] = column;
  } else if (role != ROLE_NONE && meaning.score > match->score[role]) {
    match->column[role] = column;
    match->score[role] = meaning.score;
    match->rival[role] = -1;
    if (role <= ROLE_Z) {
      match->is_scaled[role - ROLE_X] = meaning.is_scaled;
    }
    match->is_unwrapped = role == ROLE_X ? meaning.is_unwrapped : match->is_unwrapped;
    match->assumes_scalar_last =
        role == ROLE_QUAT_W ? meaning.is_scalar_last : match->assumes_scalar_last;
  }
}

static void clear(Match *match, ColumnRole first, int count) {
  for (int role = first; role < (int)first + count; role++) {
    match->column[role] = match->rival[role] = -1;
    match->score[role] = 0;
  }
}

static int count_found(const Match *match, ColumnRole first, int count) {
  int found = 0;
  for (int k = 0; k < count; k++) {
    found += match->column[first + k] >= 0;
  }
  return found;
}

static bool is_chosen(const Match *match, ColumnRole role) {
  return match->score[role] == CN_SCORE_OF_CHOICE;
}

/* "Points:0" counts from 0 and "pos(1)" from 1. */
static ColumnRole role_of_component(Meaning meaning, bool counts_from_zero, int last_image_axis) {
  const int place = meaning.is_image_axis && counts_from_zero
                        ? last_image_axis - meaning.component
                        : meaning.component - !counts_from_zero;
  if (place >= (meaning.role == ROLE_QUAT_W ? 4 : 3)) {
    return ROLE_NONE;
  }
  return (ColumnRole)(meaning.role + (meaning.is_scalar_last ? (place + 1) % 4 : place));
}

static void apply_choice(const ColumnChoice *choice, Field name, Meaning *meaning) {
  if (choice->name[meaning->role][0]) {
    meaning->role = ROLE_NONE;
  }
  for (int role = ROLE_X; role < ROLE_COUNT; role++) {
    const char *chosen = choice->name[role];
    if (chosen[0] && strcmp(chosen, "-") != 0 && cn_field_is(name, chosen)) {
      meaning->role = role;
      meaning->score = CN_SCORE_OF_CHOICE;
      meaning->is_scalar_last = false;
    }
  }
}

static Match gather(const Field *names, int count, const ColumnChoice *choice, bool of_pairs) {
  Match match = {.other_shape = -1, .idle_length = -1};
  clear(&match, ROLE_NONE, ROLE_COUNT);
  bool counts_from_zero[ROLE_COUNT] = {false};
  int last_image_axis = 0;
  for (int i = 0; i < count; i++) {
    const Meaning meaning = cn_name_meaning(names[i], of_pairs);
    counts_from_zero[meaning.role] |= meaning.component == 0;
    last_image_axis = meaning.is_image_axis && meaning.component > last_image_axis
                          ? meaning.component
                          : last_image_axis;
  }
  for (int i = 0; i < count; i++) {
    Meaning meaning = cn_name_meaning(names[i], of_pairs);
    if (meaning.component >= 0) {
      meaning.role = role_of_component(meaning, counts_from_zero[meaning.role], last_image_axis);
    }
    if (choice) {
      apply_choice(choice, names[i], &meaning);
    }
    match.other_shape = meaning.is_other_shape && match.other_shape < 0 ? i : match.other_shape;
    offer(&match, meaning, i);
  }
  return match;
}

/* In the plane the third of three may be missing. */
static bool is_whole(const Match *match, ColumnRole first) {
  return count_found(match, first, 2) == 2 &&
         (match->column[first + 2] >= 0 || match->column[ROLE_Z] < 0);
}

static void settle_ellipsoid(Match *match) {
  const bool has_halves = match->score[ROLE_SEMI_X] >= match->score[ROLE_SHAPE_X];
  const ColumnRole first = has_halves ? ROLE_SEMI_X : ROLE_SHAPE_X;
  clear(match, has_halves ? ROLE_SHAPE_X : ROLE_SEMI_X, 3);
  if (match->other_shape < 0 && !is_whole(match, first)) {
    match->other_shape = match->column[first];
  }
  if (match->other_shape >= 0 || !is_whole(match, first)) {
    clear(match, first, 3);
  }
}

/* Spheres often come with quaternions and lengths that say nothing of their shape. */
static void settle_orientation(Match *match) {
  if (match->column[ROLE_QUAT_W] < 0 && match->score[ROLE_QUAT_I] == 8 &&
      match->score[ROLE_AXIS_X] < 8) {
    for (int k = 0; k < 3; k++) { /* an "orientation" of three numbers */
      match->column[ROLE_AXIS_X + k] = match->column[ROLE_QUAT_I + k];
      match->score[ROLE_AXIS_X + k] = match->score[ROLE_QUAT_I + k];
    }
  }
  const bool has_length = match->column[ROLE_LENGTH] >= 0;
  const bool is_shaped =
      has_length || match->column[ROLE_SEMI_X] >= 0 || match->column[ROLE_SHAPE_X] >= 0;
  if (count_found(match, ROLE_QUAT_W, 4) < 4 || !(is_shaped || is_chosen(match, ROLE_QUAT_W))) {
    clear(match, ROLE_QUAT_W, 4);
    match->assumes_scalar_last = false;
  }
  if (!is_whole(match, ROLE_AXIS_X) || !(has_length || match->score[ROLE_AXIS_X] > 8)) {
    clear(match, ROLE_AXIS_X, 3);
  }
  const bool is_turned = match->column[ROLE_QUAT_W] >= 0 || match->column[ROLE_AXIS_X] >= 0;
  if (is_turned || !(is_shaped || is_chosen(match, ROLE_ANGLE))) {
    clear(match, ROLE_ANGLE, 1);
  }
  if (!is_turned && match->column[ROLE_ANGLE] < 0 && !is_chosen(match, ROLE_LENGTH)) {
    match->idle_length =
        match->score[ROLE_LENGTH] > CN_SURE_MERIT ? match->column[ROLE_LENGTH] : -1;
    clear(match, ROLE_LENGTH, 1);
  }
}

static void settle(Match *match) {
  if (match->score[ROLE_Z] < CN_SURE_MERIT && match->score[ROLE_Z] != match->score[ROLE_X]) {
    clear(match, ROLE_Z, 1); /* in "x y rz" the last is a rotation */
  }
  const bool has_size = count_found(match, ROLE_RADIUS, 2) > 0 || match->column[ROLE_Z] < 0;
  if (is_chosen(match, ROLE_VOLUME)) {
    clear(match, ROLE_RADIUS, 2);
  } else if (has_size) {
    clear(match, ROLE_VOLUME, 1);
  }
  clear(match,
        match->score[ROLE_RADIUS] >= match->score[ROLE_DIAMETER] ? ROLE_DIAMETER : ROLE_RADIUS, 1);
  const bool is_molecule = match->score[ROLE_MOLECULE] > match->score[ROLE_CLUMP];
  clear(match, is_molecule ? ROLE_CLUMP : ROLE_MOLECULE, 1);
  if (count_found(match, ROLE_MOLECULE, 2) == 0 || match->is_unwrapped) {
    clear(match, ROLE_IMAGE_X, 3);
  }
  settle_ellipsoid(match);
  settle_orientation(match);
  if (count_found(match, ROLE_SEMI_X, ROLE_LENGTH + 1 - ROLE_SEMI_X) > 0) {
    clear(match, ROLE_VOLUME, 1); /* it is no sphere's */
  }
}

Match cn_match_names(const Field *names, int count, const ColumnChoice *choice, bool of_pairs) {
  Match match = gather(names, count, choice, of_pairs);
  settle(&match);
  return match;
}

Match cn_match_roles(const Field *roles, int count, bool of_pairs) {
  Match match = gather(roles, count, NULL, of_pairs);
  for (int role = ROLE_X; role < ROLE_COUNT; role++) {
    match.score[role] = match.column[role] >= 0 ? CN_SCORE_OF_CHOICE : 0;
  }
  settle(&match);
  return match;
}
