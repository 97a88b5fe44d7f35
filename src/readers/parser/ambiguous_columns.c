#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

/* The name of an unused column that may be meant for a role which has none; else NULL. */
static const char *find_idle(const FrameParser *parser, const Field *names, ColumnRole role,
                             char text[CN_QUOTE_TEXT]) {
  const RowLayout *layout = &parser->layout;
  const ReaderSettings *settings = parser->settings;
  const ColumnChoice *choice =
      parser->request.of_pairs ? &settings->contact_columns : &settings->columns;
  for (int i = 0; layout->column[role] < 0 && !choice->name[role][0] && i < layout->count; i++) {
    if (layout->role[i] == ROLE_NONE && cn_name_suggests(names[i], role)) {
      return cn_field_quote(names[i], text);
    }
  }
  return NULL;
}

/* LIGGGHTS has the columns shapex and quat1; in LAMMPS both come from a compute. */
static bool is_superquadric(const FrameParser *parser, const Match *match, const Field *names) {
  const int quaternion = match->column[ROLE_QUAT_W];
  return cn_field_is(names[match->column[ROLE_SHAPE_X]], "shapex") &&
         (quaternion >= 0 ? cn_field_is(names[quaternion], "quat1")
                          : parser->file.format->names_attributes);
}

static CondnetStatus check_shapes(FrameParser *parser, const Match *match, const Field *names) {
  RowLayout *layout = &parser->layout;
  const ColumnChoice *choice = &parser->settings->columns;
  char text[CN_QUOTE_TEXT];
  if (match->idle_length >= 0) {
    cn_field_quote(names[match->idle_length], text);
    return cn_parser_fail(
        parser,
        "no axis or quaternion goes with the column '%s'. For fibres give --columns "
        "length=%s,axisx=NAME,axisy=NAME,axisz=NAME; --columns length=- leaves it out",
        text, text);
  }
  layout->may_have_halves = match->column[ROLE_SHAPE_X] >= 0 && !choice->name[ROLE_SHAPE_X][0];
  if (layout->may_have_halves && is_superquadric(parser, match, names)) {
    return cn_parser_fail(
        parser,
        "shapex, shapey and shapez are semi-axes in LIGGGHTS, and diameters in LAMMPS. For "
        "semi-axes give --columns semix=shapex,semiy=shapey,semiz=shapez, and for diameters "
        "--columns shapex=shapex. Superquadrics that are no ellipsoids need --contacts");
  }
  layout->lacks_turn = (layout->extras & EXTRA_SEMI_AXES) && !(layout->extras & EXTRA_QUATERNION) &&
                       !choice->name[ROLE_QUAT_W][0] && !choice->name[ROLE_ANGLE][0];
  if (match->assumes_scalar_last) {
    return cn_parser_fail(
        parser,
        "the quaternion may be in the order w i j k, or i j k w with '%s' as w. Say "
        "which with --columns quatw=NAME,quati=NAME,quatj=NAME,quatk=NAME",
        cn_field_quote(names[match->column[ROLE_QUAT_W]], text));
  }
  return CONDNET_OK;
}

/* Such a name is scikit-image's "centroid-0" as another program has respelled it, or else x. */
static bool may_be_slice(Field name) {
  return cn_field_is(name, "centroid_0") || cn_field_is(name, "centroid.0") ||
         cn_field_is(name, "centroid 0") || cn_field_is(name, "centroid0");
}

CondnetStatus cn_ambiguous_columns_check(FrameParser *parser, const Match *match,
                                         const Field *names) {
  char text[CN_QUOTE_TEXT];
  if (parser->request.of_pairs) {
    return find_idle(parser, names, ROLE_CONDUCTANCE, text)
               ? cn_parser_fail(
                     parser,
                     "the column '%s' may hold the conductances. If so, give "
                     "--contact-columns conductance=%s; with conductance=- the law gives them",
                     text, text)
               : CONDNET_OK;
  }
  if (parser->settings->dim != 2 && find_idle(parser, names, ROLE_Z, text)) {
    return cn_parser_fail(
        parser,
        "the column '%s' may be the third coordinate. If so, give --columns z=%s; "
        "for discs in a plane, --dim 2",
        text, text);
  }
  if (match->score[ROLE_X] != CN_SCORE_OF_CHOICE && may_be_slice(names[match->column[ROLE_X]])) {
    return cn_parser_fail(parser,
                          "'%s' may be x, or the first axis of an image, which is z (y in 2D). Say "
                          "which is which with --columns x=NAME,y=NAME,z=NAME",
                          cn_field_quote(names[match->column[ROLE_X]], text));
  }
  return check_shapes(parser, match, names);
}
